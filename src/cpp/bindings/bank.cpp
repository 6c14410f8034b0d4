#include "bank/bank.hpp"

#include "bank/catalog.hpp"
#include "bindings/columns.hpp"

namespace vapora::bindings {
namespace {

Array<double> similarities(const Catalog& catalog, const Molecule& molecule) {
  auto out = empty_array<double>(catalog.size());
  catalog.similarities(molecule, {out.mutable_data(), catalog.size()});
  return out;
}

Matches find_matches(const Array<double>& values, const py::function& exactly) {
  return Matches::of(view(values), [&](auto row) { return exactly(row).template cast<std::int64_t>(); });
}

template <auto Field>
auto each_match(const Matches& matches) {
  auto array = empty_array<std::remove_cvref_t<decltype(Match{}.*Field)>>(matches.found.size());
  std::ranges::transform(matches.found, array.mutable_data(), Field);
  return array;
}

Bank make_bank(const CurveTable& curves, const Numbers& tm, const Numbers& hfus,
               const Notes& melting_source, const Array<bool>& is_unspecified,
               const Array<bool>& is_mean, const Wording& wording) {
  for (const auto size : {tm.size(), hfus.size(), is_unspecified.size(), is_mean.size()}) {
    require_size(static_cast<std::size_t>(size), melting_source.size());
  }
  const auto copy = [](const auto& array) { return std::vector(view(array).begin(), view(array).end()); };
  return {curves, copy(tm), copy(hfus), melting_source, copy(is_unspecified), copy(is_mean), wording};
}

}  // namespace

void bind_bank(py::module_& module) {
  py::class_<Catalog, Model>(module, "Catalog")
      .def(py::init<std::vector<std::string>>(), "structures"_a)
      .def("similarities", similarities, "molecule"_a);
  py::class_<Matches>(module, "Matches")
      .def(py::init(&find_matches))
      .def_property_readonly("rows", each_match<&Match::row>)
      .def_property_readonly("entries", each_match<&Match::entry>)
      .def_property_readonly("is_isotopologue", each_match<&Match::is_isotopologue>)
      .def_property_readonly("is_more_specific", each_match<&Match::is_more_specific>);
  py::class_<Bank>(module, "Bank")
      .def(py::init(&make_bank), py::kw_only(), "curves"_a, "tm"_a, "hfus"_a, "melting_source"_a,
           "is_unspecified"_a, "is_mean"_a, "wording"_a);
  py::class_<BankMatches>(module, "BankMatches")
      .def(py::init<const Bank&, const Matches&>(), py::keep_alive<1, 2>())
      .def("__len__", [](const BankMatches& own) { return own.matches().found.size(); })
      .def("matches", &BankMatches::matches)
      .def("rows", [](const BankMatches& own) { return Indices(std::ssize(own.rows()), own.rows().data()); })
      .def("curves", &BankMatches::curves)
      .def("fill", [](const BankMatches& own, const Fusion& known) {
        require_size(known.tm.size(), own.matches().structures);
        return own.fill(known);
      });
}

}  // namespace vapora::bindings

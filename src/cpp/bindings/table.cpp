#include "curves/table.hpp"

#include <functional>
#include <map>
#include <unordered_map>

#include "bindings/columns.hpp"
#include "curves/completion.hpp"
#include "curves/solid.hpp"

namespace vapora::bindings {
namespace {

/// An object with the attributes `equation`, `parameters` by name, `rows` and `covariance_root`.
Formulas formulas_from(py::handle block, std::size_t size) {
  static const auto* const names = [] {
    auto* all = new std::vector<std::vector<py::handle>>;
    for (const EquationName& each : equation_names()) all->push_back(interned(each.parameters));
    return all;
  }();
  const py::object given_root = block.attr("covariance_root");
  const auto root = given_root.is_none() ? std::nullopt : std::optional(Numbers(given_root));
  const Formula kind{.equation = equation_named(block.attr("equation").cast<std::string_view>()),
                     .free = root ? static_cast<std::uint32_t>(root->shape(2)) : 0};
  const py::object parameters = block.attr("parameters");
  std::vector<NumberColumn> columns;
  for (const py::handle name : (*names)[kind.equation])
    columns.emplace_back(parameters[name], size);

  const auto [formulas, numbers] = new_formulas(size, kind);
  interleave(columns, size, numbers, kind.numbers());
  const std::size_t each = kind.numbers() - columns.size();
  if (root) require_size(view(*root).size(), size * each);
  for (std::size_t row = 0; root && row < size; ++row) {
    std::copy_n(root->data() + row * each, each, numbers + row * kind.numbers() + columns.size());
  }
  return formulas;
}

Formulas formulas_from_blocks(std::size_t size, const py::tuple& blocks) {
  if (blocks.size() == 1 && blocks[0].attr("rows").is_none()) return formulas_from(blocks[0], size);
  Formulas all(size);
  std::size_t placed = 0;
  for (const py::handle block : blocks) {
    const auto rows = checked_rows(Indices(block.attr("rows")), size);
    all.put(rows, formulas_from(block, rows.size()));
    placed += rows.size();
  }
  for (std::size_t row = 0; row < size; ++row) {
    if (placed != size || all[row].parameters == nullptr) {
      throw std::invalid_argument("its blocks do not serve each row once");
    }
  }
  return all;
}

/// Each has an equation, its rows, and a row of numbers for each: as Formula has them.
py::list list_blocks(const CurveTable& table) {
  std::map<std::pair<std::uint32_t, std::uint32_t>, std::vector<std::int64_t>> kinds;
  for (std::size_t row = 0; row < table.size(); ++row) {
    const Formula& formula = table.formulas[row];
    kinds[{formula.equation, formula.free}].push_back(static_cast<std::int64_t>(row));
  }
  py::list blocks;
  for (const auto& [kind, rows] : kinds) {
    const std::size_t width = Formula{nullptr, kind.first, kind.second}.numbers();
    auto numbers = empty_array<double>(rows.size(), width);
    double* next = numbers.mutable_data();
    for (const auto row : rows) {
      next = std::copy_n(table.formulas[static_cast<std::size_t>(row)].parameters, width, next);
    }
    blocks.append(py::dict("equation"_a = equation_names()[kind.first].name,
                           "rows"_a = Indices(std::ssize(rows), rows.data()),
                           "numbers"_a = numbers));
  }
  return blocks;
}

struct Access {
  std::function<py::object(const CurveTable&)> get;
  std::function<void(CurveTable&, py::handle)> set;
};

template <class T>
Access access_to(Column<T> CurveTable::* column) {
  return {[column](const CurveTable& table) { return to_python(table.*column); },
          [column](CurveTable& table, py::handle value) {
            table.*column = column_from<T>(value, table.size());
          }};
}

/// Python's Notes hold the core's as `core`. A caution or a reason always has a flag.
Access access_to(Notes CurveTable::* column) {
  const auto set = [column](CurveTable& table, py::handle value) {
    Notes& notes = table.*column = value.attr("core").cast<const Notes&>();
    require_size(notes.size(), table.size());
    if (column != &CurveTable::reason && column != &CurveTable::caution) return;
    for (std::size_t row = 0; row < notes.size(); ++row) {
      if (notes[row] && notes[row].flags == 0) notes.edit()[row].flags = flag::unclassified;
    }
  };
  return {[column](const CurveTable& table) { return py::cast(table.*column); }, set};
}

const Access& column_named(std::string_view name) {
  static const auto* const all = [] {
    auto* columns = new std::unordered_map<std::string_view, Access>;
    CurveTable::for_each_column(
        [&](auto own, auto column) { (*columns)[own] = access_to(column); });
    return columns;
  }();
  const auto found = all->find(name);
  if (found == all->end()) throw py::key_error(std::string(name));
  return found->second;
}

CurveTable replaced(CurveTable table, const py::dict& changes) {
  for (const auto [key, value] : changes) {
    const auto name = key.cast<std::string_view>();
    if (name == "blocks") {
      table.formulas =
          formulas_from_blocks(table.size(), py::reinterpret_borrow<py::object>(value));
    } else {
      column_named(name).set(table, value);
    }
  }
  return table;
}

CurveTable put_curves(CurveTable table, const Indices& rows, const CurveTable& other) {
  require_size(other.size(), view(rows).size());
  table.put(checked_rows(rows, table.size()), other);
  return table;
}

Indices rows_without_hfus(const CurveTable& table) {
  std::vector<std::int64_t> rows;
  for (std::size_t row = 0; row < table.size(); ++row) {
    const bool has_curve = !table.reason[row] && !std::isnan(*table.formulas[row].parameters);
    if (has_curve && std::isnan(table.hfus[row].value)) {
      rows.push_back(static_cast<std::int64_t>(row));
    }
  }
  return Indices(std::ssize(rows), rows.data());
}

Signature make_signature(const std::string& method, py::handle alone, py::handle anchored) {
  Signature signature{std::make_shared<const std::string>(method), std::nullopt};
  if (!alone.is_none()) {
    signature.calibrations = {record_from<Calibration>(alone), record_from<Calibration>(anchored)};
  }
  return signature;
}

CurveTable completed(const CurveTable& table, const Signature& signature,
                     const std::optional<Numbers>& tb, const Fusion* fusion,
                     const std::optional<Numbers>& pressures) {
  if (tb) require_size(view(tb).size(), table.size());
  if (pressures) require_size(view(pressures).size(), table.size());
  if (fusion != nullptr) require_size(fusion->tm.size(), table.size());
  return complete(table, signature, view(tb), fusion, view(pressures));
}

Fusion make_fusion(std::size_t size, py::handle tm, py::handle hfus) {
  const auto column = [size](py::handle known) {
    return known.is_none() ? Column<Property>(size) : column_from<Property>(known, size);
  };
  return {column(tm), column(hfus), Notes(size)};
}

Fusion take_fusion(const Fusion& fusion, const Indices& chosen) {
  const auto rows = checked_rows(chosen, fusion.tm.size());
  return {fusion.tm.take(rows), fusion.hfus.take(rows), fusion.source.take(rows)};
}

}  // namespace

void bind_table(py::module_& module) {
  py::dict parameters;
  for (const auto& [name, own] : equation_names())
    parameters[py::str(name)] = py::tuple(py::cast(own));
  module.attr("EQUATION_PARAMETERS") = parameters;
  module.attr("HIGHEST_MELTING") = highest_melting;
  module.attr("METHOD_FREEDOM") = method_freedom;
  module.def("student_quantile", student_quantile, "level"_a, "freedom"_a);
  module.def("by_walden", [](const Numbers& tm) {
    const auto rule = [&](std::size_t row) { return by_walden(tm.data()[row]); };
    return to_python(Column<Property>::of(view(tm).size(), rule));
  });

  py::class_<Signature>(module, "Signature").def(py::init(&make_signature));
  py::class_<Fusion>(module, "Fusion").def(py::init(&make_fusion)).def("take", take_fusion);
  py::class_<CurveTable>(module, "CurveTable")
      .def(py::init([](std::size_t size, const py::tuple& blocks, const py::dict& columns) {
        return replaced(CurveTable(formulas_from_blocks(size, blocks)), columns);
      }))
      .def("__len__", &CurveTable::size)
      .def("has_spread", &CurveTable::has_spread)
      .def("blocks", list_blocks)
      .def("get",
           [](const CurveTable& t, std::string_view name) { return column_named(name).get(t); })
      .def("replace", replaced)
      .def("take", [](const CurveTable& t,
                      const Indices& rows) { return t.take(checked_rows(rows, t.size())); })
      .def("put", put_curves)
      .def("rows_without_hfus", rows_without_hfus)
      .def("completed", completed)
      .def("with_fusion", [](const CurveTable& table, const Fusion& known) {
        require_size(known.tm.size(), table.size());
        return with_fusion(table, known);
      });
}

}  // namespace vapora::bindings

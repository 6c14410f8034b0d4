#include <map>

#include "bindings/bindings.hpp"
#include "chem/sdf.hpp"
#include "chem/smiles_writer.hpp"

namespace vapora::bindings {
namespace {

/// A record whose molfile the core declines has None for a SMILES, and its molfile in "declined".
py::dict read_sdf(std::string_view text, bool is_last) {
  SdfSplitter splitter(text, is_last);
  SmilesWriter writer;
  py::list titles;
  py::list structures;
  py::dict declined;
  std::map<std::string_view, py::list> columns;
  const auto pad = [](py::list& column, std::size_t size) {
    while (column.size() < size) column.append(py::none());
  };
  for (SdfRecord record; splitter.next(record);) {
    const std::size_t row = titles.size();
    titles.append(record.molfile.substr(0, record.molfile.find('\n')));
    const auto smiles = writer.from_molfile(record.molfile);
    structures.append(smiles);
    if (!smiles) declined[py::int_(row)] = record.molfile;
    for (const auto& [name, value] : record.fields) {
      py::list& column = columns[name];
      pad(column, row);
      if (column.size() == row) {
        column.append(value);
      } else {  // The record has the field twice.
        column[row] = py::str("{}\n{}").format(column[row], value);
      }
    }
  }
  for (auto& [name, column] : columns) pad(column, titles.size());
  return py::dict("titles"_a = titles, "smiles"_a = structures, "declined"_a = declined,
                  "fields"_a = columns, "consumed"_a = splitter.consumed());
}

py::dict list_sdf_fields(std::string_view text, bool is_last) {
  SdfSplitter splitter(text, is_last);
  py::dict names;  // It keeps their order.
  for (SdfRecord record; splitter.next(record);) {
    for (const SdfRecord::Field& field : record.fields) names[py::str(field.name)] = py::none();
  }
  return py::dict("fields"_a = names, "consumed"_a = splitter.consumed());
}

}  // namespace

void bind_files(py::module_& module) {
  module.def("read_sdf", read_sdf, "text"_a, "is_last"_a);
  module.def("list_sdf_fields", list_sdf_fields, "text"_a, "is_last"_a);
}

}  // namespace vapora::bindings

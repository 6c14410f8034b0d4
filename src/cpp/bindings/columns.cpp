#include "bindings/columns.hpp"

namespace vapora::bindings {
namespace {

using Mask = py::array_t<bool, py::array::c_style | py::array::forcecast>;
using Codes = py::array_t<std::int32_t, py::array::c_style | py::array::forcecast>;

Notes note_everywhere(std::size_t size, const py::str& text, Flags flags) {
  const auto kept = std::make_shared<const std::string>(to_utf8(text));
  return kept->empty() ? Notes(size) : Notes(size, {flags, kept.get()}, kept);
}

Notes only(const Notes& notes, const Mask& mask) {
  require_size(view(mask).size(), notes.size());
  const auto kept = [&, holds = mask.data()](auto row) { return holds[row] ? notes[row] : Note{}; };
  return Notes::of(notes.size(), kept, notes.owner());
}

Notes note_where(const Mask& mask, const py::str& text, Flags flags) {
  const std::size_t size = view(mask).size();
  const bool is_anywhere = std::ranges::any_of(view(mask), std::identity());
  return is_anywhere ? only(note_everywhere(size, text, flags), mask) : Notes(size);
}

Notes decode(const Codes& codes, const py::iterable& texts, Flags flags) {
  std::vector<std::string> own;
  for (const py::handle text : texts) own.push_back(to_utf8(text));
  return notes_from(view(codes), std::move(own), flags);
}

py::tuple encode_notes(const Notes& notes) {
  auto codes = empty_array<std::int32_t>(notes.size());
  py::list texts;
  for (const auto text : encode(notes, codes.mutable_data())) texts.append(from_utf8(text));
  return py::make_tuple(codes, py::tuple(texts));
}

template <class T, class Read>
Array<T> each_note(const Notes& notes, Read read) {
  auto array = empty_array<T>(notes.size());
  T* out = array.mutable_data();
  for (std::size_t row = 0; row < notes.size(); ++row) out[row] = static_cast<T>(read(notes[row]));
  return array;
}

Notes with_flags(const Notes& notes, const Indices& flags) {
  require_size(view(flags).size(), notes.size());
  const auto flagged = [&, own = flags.data()](std::size_t row) {
    return notes[row] ? Note{static_cast<Flags>(own[row]), notes[row].text} : Note{};
  };
  return Notes::of(notes.size(), flagged, notes.owner());
}

py::str text_at(const Notes& notes, std::size_t row) {
  if (row >= notes.size()) throw py::index_error("there is no such row");
  return notes[row] ? from_utf8(*notes[row].text) : py::str();
}

template <auto Combine>
Notes combined(const Notes& first, const Notes& second) {
  require_size(second.size(), first.size());
  return Combine(first, second);
}

Notes put_notes(Notes notes, const Indices& rows, const Notes& other) {
  require_size(other.size(), view(rows).size());
  notes.put(checked_rows(rows, notes.size()), other);
  return notes;
}

}  // namespace

std::string to_utf8(py::handle text) {
  const auto bytes = py::reinterpret_steal<py::bytes>(
      PyUnicode_AsEncodedString(text.ptr(), "utf-8", "surrogatepass"));
  if (!bytes) throw py::error_already_set();
  return bytes;
}

py::str from_utf8(std::string_view text) {
  const auto size = static_cast<Py_ssize_t>(text.size());
  // NOLINTNEXTLINE(bugprone-suspicious-stringview-data-usage): the size follows.
  PyObject* decoded = PyUnicode_DecodeUTF8(text.data(), size, "surrogatepass");
  if (decoded == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::str>(decoded);
}

std::vector<std::int64_t> checked_rows(const Indices& rows, std::size_t size) {
  std::vector checked(view(rows).begin(), view(rows).end());
  for (std::int64_t& row : checked) {
    row += row < 0 ? static_cast<std::int64_t>(size) : 0;
    if (row < 0 || std::cmp_greater_equal(row, size))
      throw std::out_of_range("there is no such row");
  }
  return checked;
}

void require_size(std::size_t found, std::size_t wanted) {
  if (found != wanted) throw std::invalid_argument("the arrays differ in size");
}

NumberColumn::NumberColumn(py::handle value, std::size_t size) {
  if (PyFloat_Check(value.ptr()) || PyLong_Check(value.ptr())) {
    shared_ = PyFloat_AsDouble(value.ptr());
    if (PyErr_Occurred() != nullptr) throw py::error_already_set();
    return;
  }
  using Strided = py::array_t<double, py::array::forcecast>;
  auto array = py::isinstance<Strided>(value) ? py::reinterpret_borrow<Strided>(value)
                                              : Strided(py::reinterpret_borrow<py::object>(value));
  if (array.ndim() == 0) {
    shared_ = *array.data();
    return;
  }
  require_size(array.ndim() == 1 ? static_cast<std::size_t>(array.size()) : size + 1, size);
  if (array.strides(0) == 0) array = Numbers(array);
  data_ = reinterpret_cast<const char*>(array.data());
  stride_ = size > 1 ? array.strides(0) : 1;
  held_ = std::move(array);
}

void interleave(std::span<const NumberColumn> columns, std::size_t size, double* out,
                std::size_t stride) {
  for (std::size_t row = 0; row < size; ++row, out += stride) {
    for (std::size_t i = 0; i < columns.size(); ++i) out[i] = columns[i][row];
  }
}

std::vector<py::handle> interned(const std::vector<std::string_view>& names) {
  std::vector<py::handle> strings;
  strings.reserve(names.size());
  for (const auto name : names) {
    strings.emplace_back(PyUnicode_InternFromString(std::string(name).c_str()));
  }
  return strings;
}

py::object field_view(const void* first, std::size_t size, std::size_t stride, py::handle base) {
  const auto* numbers = static_cast<const double*>(first);
  if (stride == 0) return py::float_(*numbers);
  py::array_t<double> array({size}, {stride}, numbers, base);
  // NOLINTNEXTLINE(bugprone-signed-bitwise): NumPy keeps its flags in an int.
  py::detail::array_proxy(array.ptr())->flags &= ~py::detail::npy_api::NPY_ARRAY_WRITEABLE_;
  return array;
}

void bind_columns(py::module_& module) {
  py::dict flags;
#define VAPORA_FLAG(name, bit) flags[#name] = flag::name;
  VAPORA_FLAGS(VAPORA_FLAG)
#undef VAPORA_FLAG
  module.attr("FLAGS") = flags;

  py::class_<Notes>(module, "Notes")
      .def(py::init<std::size_t>())
      .def_static("everywhere", note_everywhere)
      .def_static("where", note_where)
      .def_static("decode", decode)
      .def("encode", encode_notes)
      .def("__len__", &Notes::size)
      .def("any", any)
      .def("present", [](const Notes& n) { return each_note<bool>(n, std::identity()); })
      .def("flags",
           [](const Notes& n) { return each_note<std::int64_t>(n, std::mem_fn(&Note::flags)); })
      .def("with_flags", with_flags)
      .def("text", text_at)
      .def("only", only)
      .def("otherwise", combined<otherwise>)
      .def("plus", combined<plus>)
      .def("take",
           [](const Notes& n, const Indices& rows) { return n.take(checked_rows(rows, n.size())); })
      .def("put", put_notes);
  py::class_<Wording>(module, "Wording")
      .def(py::init<std::vector<std::pair<Flags, std::string>>>());
}

}  // namespace vapora::bindings

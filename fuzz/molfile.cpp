// Any bytes as an SD file. What the core writes of a molfile must be a SMILES that it can read.
#include <cstdint>
#include <cstdlib>
#include <string_view>

#include "chem/reader.hpp"
#include "chem/sdf.hpp"
#include "chem/smiles_writer.hpp"
#include "chem/stereo.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static vapora::SmilesWriter writer;
  static vapora::Reader reader;
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  vapora::SdfSplitter splitter(text, size % 2 == 0);
  for (vapora::SdfRecord record; splitter.next(record);) {
    const auto smiles = writer.from_molfile(record.molfile);
    if (!smiles) continue;
    const vapora::Verdict verdict = reader.read(*smiles, vapora::Dialect::user);
    if (verdict.kind == vapora::Verdict::Kind::invalid) std::abort();
    if (verdict.accepted()) vapora::Stereo::read(*smiles, reader.molecule());
  }
  return 0;
}

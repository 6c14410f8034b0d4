// What became of an attempt to read a structure.
#pragma once

#include <cstdint>
#include <string>
#include <utility>

#include "columns/flags.hpp"

namespace vapora {

struct Verdict {
  enum class Kind : std::uint8_t {
    accepted,
    invalid,   ///< The text is no structure at all, and `reason` says why.
    refused,   ///< It is not one neutral molecule, and `reason` says why.
    declined,  ///< RDKit might read it differently, so RDKit has to decide.
  };

  Kind kind = Kind::accepted;
  std::string reason;
  Flags flags = 0;

  static Verdict refuse(Flags flags, std::string reason) {
    return {Kind::refused, std::move(reason), flags};
  }
  static Verdict invalid(std::string reason) {
    return {Kind::invalid, std::move(reason), flag::invalid_structure};
  }
  static Verdict decline() { return {Kind::declined, {}}; }
  [[nodiscard]] bool accepted() const { return kind == Kind::accepted; }
};

}  // namespace vapora

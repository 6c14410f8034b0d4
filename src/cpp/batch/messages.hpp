// Millions of rows share a few thousand messages, so each is stored once and a row has its code.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <deque>
#include <mutex>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include "chem/hash.hpp"

namespace vapora {

/// An index into the texts of the messages. Message 0 is empty.
using MessageCode = std::int32_t;
using Message = std::pair<std::string_view, MessageCode>;

/// Shared by all threads.
class Messages {
 public:
  /// The text of the result lives as long as this object.
  Message store(std::string_view text) {
    const std::scoped_lock lock(mutex_);
    if (const auto found = codes_.find(text); found != codes_.end()) return *found;
    const auto code = static_cast<MessageCode>(texts_.size());
    return *codes_.emplace(texts_.emplace_back(text), code).first;
  }

  [[nodiscard]] std::vector<std::string> texts() const { return {texts_.begin(), texts_.end()}; }

 private:
  std::mutex mutex_;
  std::deque<std::string> texts_{""};
  std::unordered_map<std::string_view, MessageCode> codes_;
};

/// One thread's memory of the messages, which spares it the lock.
class MessageCodes {
 public:
  explicit MessageCodes(Messages& all) : all_(&all) {}

  MessageCode of(std::string_view text) {
    if (text.empty()) return 0;
    // Most texts come from a table and keep their address, which is quicker to hash.
    Message& recent =
        recent_[scramble(std::bit_cast<std::uintptr_t>(text.data())) % recent_.size()];
    if (recent.first != text) {
      auto found = known_.find(text);
      if (found == known_.end()) found = known_.insert(all_->store(text)).first;
      recent = *found;
    }
    return recent.second;
  }

 private:
  Messages* all_;
  std::array<Message, 512> recent_{};
  std::unordered_map<std::string_view, MessageCode> known_;
};

}  // namespace vapora

// Millions of rows share a few thousand messages, so each is stored once and a row has its code.
#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <functional>
#include <mutex>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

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

/// One thread's memory of recent messages, which mostly spares it the lock.
class MessageCodes {
 public:
  explicit MessageCodes(Messages& all) : all_(&all) {}

  MessageCode of(std::string_view text) {
    if (text.empty()) return 0;
    Message& recent = recent_[std::hash<std::string_view>{}(text) % recent_.size()];
    if (recent.first != text) recent = all_->store(text);
    return recent.second;
  }

 private:
  Messages* all_;
  std::array<Message, 1'024> recent_{};
};

}  // namespace vapora

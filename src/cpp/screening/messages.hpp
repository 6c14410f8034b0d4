// Millions of rows share a few thousand messages, so each is stored once and a row points to it.
#pragma once

#include <functional>
#include <mutex>
#include <string>
#include <string_view>
#include <unordered_set>
#include <vector>

#include "columns/notes.hpp"

namespace vapora {

/// Shared by all threads.
class Messages {
 public:
  /// The result lives as long as this object.
  const std::string* store(std::string_view text) {
    const std::scoped_lock lock(mutex_);
    return &*texts_.emplace(text).first;
  }

 private:
  std::mutex mutex_;
  std::unordered_set<std::string> texts_;
};

/// One thread's memory of recent messages, which mostly spares it the lock.
class RecentMessages {
 public:
  explicit RecentMessages(Messages& all) : all_(&all) {}

  Note note(Flags flags, std::string_view text) {
    if (text.empty()) return {};
    recent_.resize(2'048);
    const std::string*& recent = recent_[std::hash<std::string_view>{}(text) % recent_.size()];
    if (recent == nullptr || *recent != text) recent = all_->store(text);
    return {flags, recent};
  }

 private:
  Messages* all_;
  std::vector<const std::string*> recent_;
};

}  // namespace vapora

// The lightest words that any thread has found.
#pragma once

#include <atomic>
#include <climits>
#include <mutex>
#include <set>

#include "light_views.h"

namespace light {

class Finds {
 public:
  // From now on, keep the `most` lightest words. Unless that is one word, only those of at most `weight` matter.
  void ask(int weight, size_t most) {
    most_ = most;
    limit_ = most == 1 ? INT_MAX : weight;
    trim();
  }

  // The greatest weight that is still of interest.
  int limit() const { return limit_.load(std::memory_order_relaxed); }

  void offer(Word word) {
    std::sort(word.begin(), word.end());
    std::lock_guard lock(mutex_);
    words_.emplace(word.size(), std::move(word));
    trim();
  }

  std::vector<Word> up_to(int weight) const {
    std::vector<Word> found;
    for (const auto& [size, word] : words_)
      if (size <= weight) found.push_back(word);
    return found;
  }

 private:
  void trim() {
    while (words_.size() > most_) words_.erase(std::prev(words_.end()));
    if (words_.size() == most_) limit_ = std::min(limit(), words_.rbegin()->first - 1);
  }

  std::set<std::pair<int, Word>> words_;
  std::atomic<int> limit_ = INT_MAX;
  size_t most_ = 1;
  std::mutex mutex_;
};

}  // namespace light

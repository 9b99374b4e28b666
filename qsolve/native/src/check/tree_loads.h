// The loads bound of encodings/tree.md.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <utility>
#include <vector>

namespace tree {

using Lists = std::vector<std::vector<int>>;

class Loads {
 public:
  std::function<void()> alive;  // asked now and then, and may throw

  virtual ~Loads() = default;
  // Every letter starts barred.
  virtual void set_free(int letter, bool is_free) = 0;
  // Makes a node's moves, and returns its slack.
  virtual int start(std::span<const int> odd_checks, int left) = 0;
  // Bars a letter of the node's branching, and tells whether its child is skipped.
  virtual bool skips(int letter, int slack) = 0;
};

// A letter's cell is 0 if it is barred and 2^load if it is free, so doubling adds 1 to the load of free letters alone.
// No load passes 4. Rows are padded to WIDTH with a letter that is never free, unless WIDTH is 0.
template <int WIDTH>
class LoadCells final : public Loads {
 public:
  // `odd` is the follower's parity of each check, which `skips` changes and puts back.
  LoadCells(const Lists& checks, const Lists& checks_at, int relief, int* odd)
      : relief_(relief), nobody_(checks_at.size()), odd_(odd), blank_(nobody_ + 1), cells_(blank_) {
    for (const auto& row : checks) {
      rows_.insert(rows_.end(), row.begin(), row.end());
      if (WIDTH) rows_.resize(rows_.size() + WIDTH - row.size(), nobody_);
      row_ends_.push_back(rows_.size());
      overloaded_.resize(std::max(overloaded_.size(), row.size() + 1));
    }
    for (const auto& column : checks_at)
      columns_.insert(columns_.end(), column.begin(), column.end()), column_ends_.push_back(columns_.size());
  }

  void set_free(int letter, bool is_free) override { blank_[letter] = is_free; }

  int start(std::span<const int> odd_checks, int left) override {
    cells_ = blank_, moves_.clear();
    int slack = 2 * left;
    for (int pass = 0; pass < 2; pass++)
      for (int check : odd_checks)
        if (none_full(check)) add_load(check), slack--;
    waiting_.assign(odd_checks.rbegin(), odd_checks.rend());
    for (size_t i = 0; i < waiting_.size() && slack >= 0; i++)
      if (int check = waiting_[i]; raise(check)) slack--, waiting_.push_back(check);
    return slack;
  }

  bool skips(int letter, int slack) override {
    int load = std::exchange(cells_[letter], 0) / 2;
    slack -= 2 - load;
    if (slack < 0) return true;
    size_t mark = moves_.size();
    for (int check : checks_at(letter)) odd_[check] ^= 1;
    for (int check : checks_at(letter))
      while (slack >= 0 && odd_[check] && raise(check)) slack--;
    for (int check : checks_at(letter)) odd_[check] ^= 1;
    undo(mark);
    return slack < 0;
  }

 private:
  static constexpr int FULL = 4;
  struct Move {
    int check, shifted;
  };

  std::span<const int> checks_at(int letter) const {
    return {columns_.data() + column_ends_[letter], columns_.data() + column_ends_[letter + 1]};
  }

  // Calls use(letter, its cell) for each letter of the check.
  template <class F>
  [[gnu::always_inline]] void over(int check, F use) {
    uint8_t* cells = cells_.data();
    const unsigned* row = rows_.data() + (WIDTH ? size_t(check) * WIDTH : row_ends_[check]);
#pragma GCC unroll 10
    for (size_t i = 0, size = WIDTH ? WIDTH : row_ends_[check + 1] - row_ends_[check]; i < size; i++)
      use(row[i], cells[row[i]]);
  }
  [[gnu::always_inline]] bool none_full(int check) {
    uint8_t all = 0;
    over(check, [&](int, uint8_t cell) { all |= cell; });
    return all < FULL;
  }
  [[gnu::always_inline]] void add_load(int check) {
    over(check, [](int, uint8_t& cell) { cell *= 2; });
  }

  void undo(size_t mark) {
    for (; moves_.size() > mark; moves_.pop_back()) {
      cells_[moves_.back().shifted] *= 4;
      over(moves_.back().check, [](int, uint8_t& cell) { cell /= 2; });
    }
  }

  // Succeeds only if it leaves every load at 2 or less.
  bool raise(int check) {
    size_t mark = moves_.size(), count = 0;
    int* overloaded = overloaded_.data();
    over(check, [&](int letter, uint8_t& cell) { overloaded[count] = letter, count += (cell *= 2) > FULL; });
    moves_.push_back({check, nobody_});
    for (size_t i = 0; i < count; i++)
      if (!relieve(overloaded[i], relief_)) return undo(mark), false;
    return true;
  }

  // Takes 1 from an overloaded letter, and adds to no load that is 2 or more. While the letter's checks are looked at
  // its cell is 0, so that it is no blocker and gains nothing.
  [[gnu::always_inline]] bool relieve(int letter, int depth) {
    if (depth == 0) return false;
    int own = std::exchange(cells_[letter], 0);
    for (int check : checks_at(letter))
      if (!odd_[check] && none_full(check)) return shift(letter, own, check), true;
    if (depth > 1 && relieve_a_blocker(letter, own, depth - 1)) return true;
    cells_[letter] = own;
    return false;
  }

  [[gnu::noinline]] bool relieve_a_blocker(int letter, int own, int depth) {
    if (++attempts_ % 4096 == 0) alive();
    for (int check : checks_at(letter)) {
      if (odd_[check]) continue;
      int count = 0;
      unsigned blocker = 0;
      over(check, [&](unsigned other, uint8_t cell) { count += cell >= FULL, blocker ^= other & -(cell >= FULL); });
      if (count != 1) continue;
      size_t mark = moves_.size();
      shift(letter, own, check);
      if (relieve(blocker, depth)) return true;
      undo(mark), cells_[letter] = 0;
    }
    return false;
  }

  [[gnu::always_inline]] void shift(int letter, int own, int check) {
    add_load(check), cells_[letter] = own / 2, moves_.push_back({check, letter});
  }

  int relief_, nobody_;
  int* odd_;
  std::vector<uint8_t> blank_, cells_;
  std::vector<unsigned> rows_, row_ends_{0}, column_ends_{0};
  std::vector<int> columns_, waiting_, overloaded_;
  std::vector<Move> moves_;
  size_t attempts_ = 0;
};

inline std::unique_ptr<Loads> make_loads(const Lists& checks, const Lists& checks_at, int relief, int* odd) {
  size_t width = 0;
  for (const auto& row : checks) width = std::max(width, row.size());
  if (width <= 6) return std::make_unique<LoadCells<6>>(checks, checks_at, relief, odd);
  if (width <= 8) return std::make_unique<LoadCells<8>>(checks, checks_at, relief, odd);
  if (width <= 9) return std::make_unique<LoadCells<9>>(checks, checks_at, relief, odd);
  return std::make_unique<LoadCells<0>>(checks, checks_at, relief, odd);
}

}  // namespace tree

// A beam search for sparse columns that settles one row at a time, the one with the fewest free columns.
//
// The row commutes with the others if the partners of its free columns sum to its commutators so far. Columns that
// pair with each other sum to the same whichever way they pair, so the search looks for a few columns of the row and
// as many outside it that mend the sum, and then samples ways to pair them. States with few commutators and many
// free columns are kept.
#pragma once

#include "matching.h"

template <class Rows, size_t kColumns>
class Beam {
 public:
  Beam(const BitMatrix& columns, u64 seed) : random_(seed), holders_(columns.width) {
    for (size_t a = 0; a < columns.height; a++) {
      columns_.push_back(Rows(columns.row(a)[0]));
      keys_.push_back(random_());
      everyone_.push_back(uint8_t(a));
      heaviest_ = std::max(heaviest_, std::popcount(columns_[a]));
      columns.for_ones(a, [&](size_t i) { holders_[i].push_back(uint8_t(a)); });
    }
    for (auto& holders : holders_) std::shuffle(holders.begin(), holders.end(), random_);
  }

  std::vector<Matching> search(size_t bytes, size_t most, Crew& crew) {
    width_ = std::max<size_t>(1, bytes / sizeof(State) / 3);
    std::vector<State> states(1);
    std::copy(everyone_.begin(), everyone_.end(), states[0].partner.begin());
    for (size_t i = 0; i < holders_.size(); i++) states[0].free[i] = uint16_t(holders_[i].size());
    std::vector<Matching> found;
    while (!states.empty() && found.empty()) {
      worst_ = std::numeric_limits<float>::infinity();
      samples_ = 10 + width_ / states.size() / 4;
      for (const State& state : states) {
        if (found.size() == most || crew.stopped()) return found;
        allowance_ = long(std::min<size_t>(kEffort * width_ / states.size(), 1 << 22));
        if (!expand(state)) found.push_back(completed(state));
      }
      trim();
      states = std::exchange(next_, {});
    }
    return found;
  }

 private:
  static constexpr size_t kRows = 8 * sizeof(Rows), kEffort = 150;
  using Columns = std::vector<uint8_t>;

  struct State {
    std::array<Rows, kRows> commutators{};
    std::array<uint16_t, kRows> free{};       // how many columns of each row have no partner
    std::array<uint8_t, kColumns> partner{};  // a free column is its own
    u64 key = 0;                              // a hash of which columns are free
    float score = 0;
    int pairs = 0;
  };

  // False if every row is settled.
  bool expand(const State& state) {
    size_t row = kRows;
    for (size_t i = 0; i < holders_.size(); i++)
      if (state.free[i] && (row == kRows || state.free[i] < state.free[row])) row = i;
    if (row == kRows) return false;
    state_ = &state;
    for (uint8_t a : everyone_) taken_[a] = state.partner[a] != a;
    Rows wanted = state.commutators[row];
    inside_.clear();
    for (uint8_t a : holders_[row])
      if (!std::exchange(taken_[a], true)) inside_.push_back(a), wanted ^= columns_[a];
    std::shuffle(inside_.begin(), inside_.end(), random_);
    for (size_t count = inside_.size() % 2; count <= inside_.size() && allowance_ > 0; count += 2)
      choose_inside(0, 0, count, wanted);
    return true;
  }

  // Moves `count` of the row's columns to the front of inside_.
  void choose_inside(size_t chosen, size_t from, size_t count, Rows wanted) {
    if (chosen == count) return choose_outside(count, wanted);
    for (size_t j = from; j + count - chosen <= inside_.size() && allowance_ > 0; j++) {
      std::swap(inside_[chosen], inside_[j]);
      choose_inside(chosen + 1, j + 1, count, wanted ^ columns_[inside_[chosen]]);
      std::swap(inside_[chosen], inside_[j]);
    }
  }

  // Adds `count` free columns to outside_ that sum to `wanted`.
  void choose_outside(size_t count, Rows wanted) {
    if (--allowance_ < 0 || size_t(std::popcount(wanted)) > heaviest_ * count) return;
    if (!count) return sample();
    size_t tried = tried_.size();
    for (uint8_t b : wanted ? holders_[std::countr_zero(wanted)] : everyone_) {
      if ((count == 1 && columns_[b] != wanted) || std::exchange(taken_[b], true)) continue;
      tried_.push_back(b), outside_.push_back(b);
      choose_outside(count - 1, wanted ^ columns_[b]);
      outside_.pop_back();
    }
    for (; tried_.size() > tried; tried_.pop_back()) taken_[tried_.back()] = false;
  }

  void sample() {
    size_t count = outside_.size(), ways = 1;
    for (size_t i = 1; i <= count; i++) ways = std::min(ways * i, samples_);
    for (size_t i = 1; count + i < inside_.size(); i += 2) ways = std::min(ways * i, samples_);
    order_ = inside_, mates_ = outside_;
    for (; ways && allowance_ > 0; ways--) {
      State child = *state_;
      for (size_t i = 0; i < count; i++) pair(child, order_[i], draw(mates_, i));
      for (size_t i = count; i < order_.size(); i += 2) pair(child, order_[i], draw(order_, i + 1));
      allowance_ -= long(4 + order_.size());
      keep(child);
    }
  }

  uint8_t draw(Columns& columns, size_t place) {
    std::swap(columns[place], columns[place + ((random_() >> 32) * (columns.size() - place) >> 32)]);
    return columns[place];
  }

  void pair(State& state, uint8_t a, uint8_t b) const {
    for (auto [one, other] : {std::pair{a, b}, std::pair{b, a}}) {
      for (Rows rest = columns_[one]; rest; rest &= rest - 1)
        state.commutators[std::countr_zero(rest)] ^= columns_[other], state.free[std::countr_zero(rest)]--;
      state.partner[one] = other, state.key ^= keys_[one];
    }
    state.pairs++;
  }

  void keep(State& state) {
    int twice = 0;
    for (size_t i = 0; i < holders_.size(); i++) {
      int count = std::popcount(state.commutators[i]);
      if (count > state.free[i] * heaviest_) return;
      twice += count;
    }
    state.score = float(twice / 2 + 4 * state.pairs) + float(random_() >> 54) / 1024;
    if (state.score < worst_) next_.push_back(state);
    if (next_.size() >= 2 * width_) trim();
  }

  // Keeps the best states, and one of those that have the same future.
  void trim() {
    std::unordered_set<u64> seen(next_.size());
    std::erase_if(next_, [&](const State& state) {
      u64 key = state.key;
      for (size_t i = 0; i < holders_.size(); i++) key = (key ^ key >> 29) * 0x9e3779b97f4a7c15 + state.commutators[i];
      return !seen.insert(key).second;
    });
    if (next_.size() <= width_) return;
    std::vector<float> scores;
    for (const State& state : next_) scores.push_back(state.score);
    std::nth_element(scores.begin(), scores.begin() + width_, scores.end());
    worst_ = scores[width_];
    std::erase_if(next_, [&](const State& state) { return state.score >= worst_; });
  }

  // The columns that are still free are zero, so they pair in any way.
  Matching completed(const State& state) const {
    Matching matching;
    for (uint8_t a : everyone_)
      if (a < state.partner[a]) matching.push_back(a), matching.push_back(state.partner[a]);
    for (uint8_t a : everyone_)
      if (a == state.partner[a]) matching.push_back(a);
    return matching;
  }

  std::mt19937_64 random_;
  std::vector<Columns> holders_;  // the columns of each row
  std::vector<Rows> columns_;
  std::vector<u64> keys_;
  std::vector<State> next_;
  Columns everyone_, inside_, outside_, tried_, order_, mates_;
  std::array<bool, kColumns> taken_{};
  const State* state_ = nullptr;
  size_t width_ = 0, samples_ = 0;
  long allowance_ = 0;
  int heaviest_ = 0;
  float worst_ = 0;
};

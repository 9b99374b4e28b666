// A walk through information sets that learns where the light words are (encodings/light-words.md).
//
// A word shows up as a basis word, or as a sum of a few, when nearly all its columns are outside the information set.
// So each light logical word raises a score on its columns and their neighbours in the Tanner graph, and pivots move
// high scorers out. What shows up next is then often a lighter word close by.
#pragma once

#include <array>
#include <cmath>

#include "light_finds.h"
#include "light_sieve.h"

namespace light {

// The settings of one climb. No setting suits every code, so each climb draws its own.
struct Style {
  bool learns = false;
  int pivots = 8;         // in a step
  int margin = 0;         // a word teaches if it is at most so much heavier than the climb's lightest
  int patience = 300;     // steps without a lighter word that end the climb
  float blind_share = 1;  // of the pivots, which ignore the scores
  float decay = 0;        // of the scores, in a step
  float spread = 0;       // a check shares out so many times what its columns gained
  float sieve_share = 0;  // work in the sieve, over all other work

  static Style blind(const Basis& basis) {
    return {.pivots = std::min(64, 2 + std::min(basis.dimension(), basis.rank()) / 12), .sieve_share = 6};
  }

  // One site adds `site_weight` to the weight of a word. The speed is flat within these ranges and falls off outside.
  static Style learning(const Basis& basis, int site_weight, Random& random) {
    auto between = [&](float low, float high) { return low * std::pow(high / low, random.unit()); };
    return {.learns = true,
            .pivots = int(between(6, 24)),
            .margin = int(site_weight * between(2, 10)),
            .patience = 1 + int(std::min(basis.dimension(), 300) * between(0.2, 2)),
            .blind_share = between(0.12, 0.4),
            .decay = between(0.02, 0.2),
            .spread = between(2, 20)};
  }
};

class Walk {
 public:
  View view;
  Word lightest;              // of this climb, in columns of the whole problem; none at first
  size_t to_beat = SIZE_MAX;  // the weight of the word that the view was built around

  Walk(View first, u64 seed, Finds& finds) : view(std::move(first)), random_{seed}, finds_(finds) {}

  bool is_climbing() const { return idle_steps_ < style_.patience; }

  bool has_logical_word() const {
    for (int i = 0; i < view.basis.dimension(); i++)
      if (view.basis.signature(i)) return true;
    return false;
  }

  // Forgets what was learned. Unless the information set is fresh, random pivots first leave the last climb behind.
  void start_climb(const Style& style) {
    const Basis& basis = view.basis;
    scramble_ = score_.empty() ? 0 : std::min(basis.dimension(), basis.rank()) / 2;
    style_ = style, least_ = kNone, idle_steps_ = 0, reward_ = 1;
    score_.assign(basis.dimension() + basis.rank(), 0);
    lightest.clear();
    counted_work_ = basis.work;
  }

  void step() {
    Basis& basis = view.basis;
    if (scramble_ > 0) {
      for (int done = 0; done < style_.pivots; done++, scramble_--) pivot_blindly();
      return;
    }
    idle_steps_++;
    look_at_rows();
    if (!basis.rank()) return;
    look_at_pairs();
    sieve_if_due();
    if (style_.learns) spread_and_decay();
    for (int done = 0; done < style_.pivots; done++)
      random_.unit() < style_.blind_share ? pivot_blindly() : pivot_by_score();
  }

 private:
  static constexpr int kNone = 1 << 29;
  static constexpr int kTournament = 8;  // rows that compete to leave the information set
  static constexpr int kLessons = 16;    // the most basis words that teach in one step
  static constexpr int kNearMiss = 4;    // a sum that is too heavy by at most so much is still lightened

  void pivot_blindly() {
    Basis& basis = view.basis;
    const int i = random_.below(basis.dimension());
    if (int j = basis.rank() ? basis.random_one(i, random_) : -1; j >= 0) basis.pivot(i, j);
  }

  // A high scorer leaves the information set, and the lowest scorer that can take its place does.
  void pivot_by_score() {
    Basis& basis = view.basis;
    int i = random_.below(basis.dimension());
    for (int round = 1; round < kTournament; round++)
      if (int rival = random_.below(basis.dimension()); score_[basis.inside[rival]] > score_[basis.inside[i]])
        i = rival;
    // Scores are not negative, so their bits sort as they do. Below them, a mask of the slot breaks ties at random.
    const uint32_t mask = random_.next();
    u64 lowest = ~u64(0);
    basis.for_ones(basis.row(i), [&](int j) {
      lowest = std::min(lowest, u64(std::bit_cast<uint32_t>(score_[basis.outside[j]])) << 32 | (j ^ mask));
    });
    basis.work += 4 * basis.weight(i) + 100;
    if (lowest != ~u64(0)) basis.pivot(i, uint32_t(lowest) ^ mask);
  }

  // The greatest number of columns that makes a word worth a look.
  int bar() const {
    return style_.learns ? least_ + style_.margin : std::max(least_ - 1, std::min(finds_.limit(), kNone));
  }

  void look_at_rows() {
    Basis& basis = view.basis;
    rows_.clear();
    int best = -1, least = kNone;
    for (int i = 0, most = bar(); i < basis.dimension(); i++) {
      if (!basis.signature(i)) continue;
      const int weight = basis.weight(i);
      if (weight < least) best = i, least = weight;
      if (weight <= most) rows_.push_back(i);
    }
    basis.work += 4 * basis.dimension();
    if (least < least_) see(std::array{best});
    std::erase_if(rows_, [&](int i) { return basis.weight(i) > bar(); });
    const size_t count = style_.learns ? std::min<size_t>(kLessons, rows_.size()) : rows_.size();
    for (size_t done = 0; done < count; done++) {
      std::swap(rows_[done], rows_[done + random_.below(rows_.size() - done)]);
      see(std::array{rows_[done]});
    }
    if (style_.learns) lighten({count ? rows_[0] : best});
  }

  // Sums of two rows that agree in a few slots of low score. The slots lie in one machine word, so a key costs one
  // load.
  void look_at_pairs() {
    Basis& basis = view.basis;
    const int dimension = basis.dimension(), table_bits = std::bit_width(unsigned(dimension)) + 1;
    const int w = random_.below(basis.rank()) / 64, slots = std::min(64, basis.rank() - 64 * w);
    u64 mask = 0;
    for (int bit = 0; bit <= table_bits; bit++) {
      int j = random_.below(slots);
      const int rival = random_.below(slots);
      if (score_[basis.outside[64 * w + rival]] < score_[basis.outside[64 * w + j]]) j = rival;
      mask |= u64(1) << j;
    }
    last_with_key_.assign(size_t(1) << table_bits, -1);
    int least = bar() + (style_.learns ? kNearMiss : 0) - 1, first = -1, second = -1;
    for (int i = 0; i < dimension; i++) {
      const int other =
          std::exchange(last_with_key_[(basis.row(i)[w] & mask) * 0x9e3779b97f4a7c15 >> (64 - table_bits)], i);
      if (other < 0 || basis.signature(i) == basis.signature(other)) continue;
      basis.work += 16;
      const int weight = basis.distance(basis.row(i), basis.row(other), least);
      if (weight < least) least = weight, first = i, second = other;
    }
    basis.work += 12 * dimension;
    if (first >= 0) lighten({first, second});
  }

  // The sieve is dear, so it waits until the steps before it have earned its work.
  void sieve_if_due() {
    Basis& basis = view.basis;
    sieve_credit_ += style_.sieve_share * (basis.work - counted_work_);
    counted_work_ = basis.work;
    if (sieve_credit_ < Sieve::expected_work(basis) || !style_.sieve_share) return;
    // Its buckets are large, so the walks of a thread share them.
    thread_local Sieve sieve;
    sieve.run(
        basis, random_, [&] { return bar(); }, [&](const auto& rows) { see(rows); });
    sieve_credit_ -= basis.work - counted_work_;
    counted_work_ = basis.work;
  }

  // Adds basis words to a logical sum of them for as long as that leaves it logical and makes it lighter.
  void lighten(std::vector<int> rows) {
    Basis& basis = view.basis;
    add_up(rows);
    int outside = basis.count(sum_.data());
    for (int i = random_.below(basis.dimension()), left = basis.dimension(); left-- > 0;) {
      i = i + 1 == basis.dimension() ? 0 : i + 1;
      const int changed = basis.distance(sum_.data(), basis.row(i), outside);
      basis.work += 8;
      if (changed + 1 >= outside || basis.signature(i) == sum_[basis.words]) continue;
      if (std::find(rows.begin(), rows.end(), i) != rows.end()) continue;
      rows.push_back(i);
      add_up(rows);
      outside = changed, left = basis.dimension();
    }
    if (rows.size() > 1 && outside + int(rows.size()) <= bar()) see(rows);
  }

  template <class Rows>
  void add_up(const Rows& rows) {
    const Basis& basis = view.basis;
    sum_.assign(basis.words + 1, 0);
    for (int i : rows)
      for (size_t w = 0; w < sum_.size(); w++) sum_[w] ^= basis.row(i)[w];
  }

  // Takes note of a logical sum of distinct basis words that is within the bar.
  template <class Rows>
  void see(const Rows& rows) {
    Basis& basis = view.basis;
    add_up(rows);
    columns_.clear();
    for (int i : rows) columns_.push_back(basis.inside[i]);
    basis.for_ones(sum_.data(), [&](int j) { columns_.push_back(basis.outside[j]); });
    basis.work += 10 * columns_.size();
    if (int(columns_.size()) < least_) least_ = columns_.size(), idle_steps_ = 0;
    if (style_.learns) teach(reward_ * std::max(0, bar() + 1 - int(columns_.size())));
    report();
  }

  // The climb counts the view's columns. Parts may differ in size, so the true weight is worked out only here.
  void report() {
    size_t weight = view.parts.empty() ? columns_.size() : 0;
    if (!weight)
      for (int column : columns_) weight += view.parts[column].size();
    const bool is_lightest = lightest.empty() || weight < lightest.size(), is_wanted = int(weight) <= finds_.limit();
    if (!is_lightest && !is_wanted) return;
    Word word;
    if (view.parts.empty())
      word = columns_;
    else
      for (int column : columns_) word.insert(word.end(), view.parts[column].begin(), view.parts[column].end());
    if (is_lightest) lightest = word;
    if (is_wanted) finds_.offer(std::move(word));
  }

  void teach(float gain) {
    if (gain <= 0) return;
    for (int column : columns_) score_[column] += gain;
    if (!view.graph) return;
    heat_.resize(view.graph->columns_of.size());
    for (int column : columns_)
      for (int check : view.graph->checks_of[column]) {
        if (heat_[check] == 0) heated_.push_back(check);
        heat_[check] += gain;
      }
  }

  // The scores decay because the reward grows, as the activities of a SAT solver do.
  void spread_and_decay() {
    for (int check : heated_) {
      const std::vector<int>& columns = view.graph->columns_of[check];
      const float share = std::exchange(heat_[check], 0) * style_.spread / columns.size();
      for (int column : columns) score_[column] += share;
      view.basis.work += 2 * columns.size();
    }
    heated_.clear();
    reward_ /= 1 - style_.decay;
    if (reward_ < 1e12f) return;
    for (float& score : score_) score = score > 1e-6f ? score / reward_ : 0;
    reward_ = 1;
  }

  Random random_;
  Finds& finds_;
  Style style_{.patience = 0};
  int least_ = kNone;  // the fewest columns of a logical word in this climb
  int idle_steps_ = 0, scramble_ = 0;
  u64 counted_work_ = 0;
  double sieve_credit_ = 0;
  float reward_ = 1;
  std::vector<float> score_, heat_;  // of each column; what each check has yet to share out
  std::vector<int> heated_, rows_, columns_, last_with_key_;
  std::vector<u64> sum_;
};

}  // namespace light

// Stern's step: light sums of four basis words, two from each half, that agree in a few slots.
//
// The key is shorter than Stern's, so a bucket holds a few dozen pairs. Each pair keeps one machine word of its sum
// beside it, which rejects nearly every candidate in about one cycle.
#pragma once

#include <array>
#include <cmath>

#include "light_basis.h"

namespace light {

class Sieve {
 public:
  static u64 expected_work(const Basis& basis) {
    const u64 half = std::min(basis.dimension(), kMostRows) / 2;
    return half * half / 2 * (kPairWork + (1 << kBucketBits)) + 1000;
  }

  // Calls see(rows) on logical sums of at most bar() columns.
  template <class Bar, class See>
  void run(Basis& basis, Random& random, Bar bar, See see) {
    const int count = std::min(basis.dimension(), kMostRows), half = count / 2;
    const int pairs = half * (half - 1) / 2;
    const int key_bits = std::clamp<int>(int(std::bit_width(unsigned(pairs))) - kBucketBits, 0, basis.rank() / 2);
    draw_rows(basis, count, key_bits, random);
    fill_buckets(half, key_bits);

    int most = bar() - 4;
    const int slots = std::min(64, basis.rank());
    const double density = std::clamp(double(most) / basis.rank(), 0.0, 1.0);
    const int most_in_sample = slots * density + kSampleSlack * std::sqrt(slots * density * (1 - density));
    // Sparse rows collide far more often than random ones.
    const u64 allowance = basis.work + 3 * expected_work(basis);
    basis.work += kPairWork * pairs + 1000;
    for (int a = half; a < count && basis.work < allowance; a++)
      for (int b = half; b < a && basis.work < allowance; b++) {
        const int key = rows_[a].key ^ rows_[b].key;
        const u64 sample = rows_[a].sample ^ rows_[b].sample;
        const u64 *first = samples_.data(), *end = first + starts_[key + 1];
        basis.work += starts_[key + 1] - starts_[key];
        for (const u64* other = first + starts_[key]; other < end; other++) {
          if (std::popcount(*other ^ sample) > most_in_sample) [[likely]]
            continue;
          const auto [c, d] = pairs_[other - first];
          const std::array rows{rows_[a].index, rows_[b].index, rows_[c].index, rows_[d].index};
          basis.work += kSurvivorWork;
          if (is_light_and_logical(basis, rows, most)) see(rows), most = bar() - 4;
        }
      }
  }

 private:
  static constexpr int kMostRows = 768;        // so that the buckets stay in the cache
  static constexpr int kBucketBits = 5;        // a bucket holds up to 2^5 pairs on average
  static constexpr double kSampleSlack = 0.7;  // standard deviations by which a wanted sum's sample may be heavy
  static constexpr int kPairWork = 20, kSurvivorWork = 25;

  struct Row {
    int index, key;
    u64 sample;  // 64 of its slots
  };

  void draw_rows(const Basis& basis, int count, int key_bits, Random& random) {
    const int sampled = random.below(std::max(1, basis.rank() / 64));
    rows_.clear();
    for (int i = 0; i < basis.dimension(); i++) rows_.push_back({i, 0, basis.row(i)[sampled]});
    for (int r = 0; r < count; r++) std::swap(rows_[r], rows_[r + random.below(rows_.size() - r)]);
    rows_.resize(count);
    const int others =
        basis.rank() >= 96 ? basis.rank() - 64 : basis.rank();  // apart from the sample, if there is room
    for (int bit = 0; bit < key_bits; bit++) {
      const int j = (64 * (sampled + 1) + random.below(others)) % basis.rank();
      for (Row& row : rows_) row.key |= basis.get(row.index, j) << bit;
    }
  }

  // A counting sort of the first half's pairs by key.
  void fill_buckets(int half, int key_bits) {
    starts_.assign((size_t(1) << key_bits) + 1, 0);
    for (int a = 0; a < half; a++)
      for (int b = 0; b < a; b++) starts_[rows_[a].key ^ rows_[b].key]++;
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    samples_.resize(starts_.back()), pairs_.resize(starts_.back());
    for (int a = 0; a < half; a++)
      for (int b = 0; b < a; b++) {
        const int place = --starts_[rows_[a].key ^ rows_[b].key];
        samples_[place] = rows_[a].sample ^ rows_[b].sample;
        pairs_[place] = {uint16_t(a), uint16_t(b)};
      }
  }

  static bool is_light_and_logical(const Basis& basis, const std::array<int, 4>& rows, int most) {
    const u64 *p = basis.row(rows[0]), *q = basis.row(rows[1]), *r = basis.row(rows[2]), *s = basis.row(rows[3]);
    auto sum = [&](size_t w) { return p[w] ^ q[w] ^ r[w] ^ s[w]; };
    if (!sum(basis.words)) return false;
    int weight = 0;
    for (size_t w = 0; w < basis.words && (w % 8 || weight <= most); w++) weight += std::popcount(sum(w));
    return weight <= most;
  }

  std::vector<Row> rows_;
  std::vector<int> starts_;
  std::vector<u64> samples_;
  std::vector<std::array<uint16_t, 2>> pairs_;
};

}  // namespace light

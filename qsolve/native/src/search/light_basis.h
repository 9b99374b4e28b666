// A basis of ker H in systematic form, which moves from one information set to the next by pivots.
#pragma once

#include <numeric>

#include "packed.h"

namespace light {

// Wang Yi's wyrand. A walk draws dozens of numbers for each pivot, which is too many for the standard generators.
struct Random {
  u64 state;

  u64 next() {
    state += 0xa0761d6478bd642f;
    __uint128_t product = __uint128_t(state) * (state ^ 0xe7037ed1a0b428db);
    return u64(product >> 64) ^ u64(product);
  }
  int below(size_t count) { return (next() >> 32) * count >> 32; }
  float unit() { return (next() >> 40) * 0x1p-24f; }
};

// Basis word i is column inside[i] plus the columns outside[j] for the ones j of row i. After those `words` words a
// row holds the word's signature: a linear image of L e, so a word with a non-zero signature is logical.
//
// It starts with every column inside and a check in every slot j, so that row i is column i of H. `eliminate` then
// pivots the checks away. The earliest columns end up outside.
class Basis {
 public:
  std::vector<int> inside, outside;
  size_t words = 0;
  u64 work = 0;  // words of memory visited, roughly: the clock by which the methods share time

  // There is one signature for each column.
  Basis(const BitMatrix& checks, std::vector<u64> signatures)
      : outside(checks.height, kCheck), signatures_(std::move(signatures)) {
    const size_t columns = unvisited_ = signatures_.size();
    inside.resize(columns), weights_.resize(columns), hits_.resize(columns);
    std::iota(inside.rbegin(), inside.rend(), 0);  // backwards, since the last row is the cheapest to remove
    set_width(checks.height);
    blocks_.resize(columns * stride_);
    checks_left_.assign(words, ~u64(0));
    for (size_t j = 0; j < checks.height; j++)
      checks.for_ones(j, [&](size_t column) { data(columns - 1 - column)[j / 64] ^= u64(1) << j % 64; });
  }

  int dimension() const { return inside.size(); }
  int rank() const { return outside.size(); }
  const u64* row(int i) const { return reinterpret_cast<const u64*>(blocks_.data() + i * stride_); }
  u64 signature(int i) const { return row(i)[words]; }
  bool get(int i, int j) const { return row(i)[j / 64] >> j % 64 & 1; }
  bool is_ready() const { return checks_left_.empty(); }

  // Goes on with the elimination until it is done, or `work` has reached `until`.
  void eliminate(u64 until) {
    while (unvisited_ && work < until) {
      int i = --unvisited_;
      size_t w = 0;
      while (w < words && !(row(i)[w] & checks_left_[w])) w++;
      if (w == words) continue;
      int j = w * 64 + std::countr_zero(row(i)[w] & checks_left_[w]);
      checks_left_[w] ^= u64(1) << j % 64;
      const int column = inside[i];
      if (count(row(i)) > 1) pivot(i, j);  // a unit column changes no other row, so an echelon form costs nothing
      outside[j] = column;
      std::copy_n(&blocks_[(dimension() - 1) * stride_], stride_, &blocks_[i * stride_]);
      inside[i] = inside.back();
      inside.pop_back();
    }
    if (!unvisited_) finish();
  }

  // Exchanges inside[i] and outside[j]. Row i must have a one at j.
  void pivot(int i, int j) {
    const size_t stride = stride_;
    const int height = dimension();
    data(i)[j / 64] ^= u64(1) << j % 64;
    // Listing the rows first avoids a branch that cannot be predicted.
    int* hits = hits_.data();
    int found = 0;
    const u64* entry = row(0) + j / 64;
    const u64 bit = u64(1) << j % 64;
    for (int other = 0; other < height; other++, entry += stride * kBlockWords) {
      hits[found] = other;
      found += (*entry & bit) != 0;
    }
    Block* first = blocks_.data();
    const Block* source = first + i * stride;
    int* weights = weights_.data();
    for (int hit = 0; hit < found; hit++) {
      Block* target = first + hits[hit] * stride;
      for (size_t b = 0; b < stride; b++) target[b].bits ^= source[b].bits;
      weights[hits[hit]] = 0;
    }
    data(i)[j / 64] ^= bit;
    std::swap(inside[i], outside[j]);
    work += (blocks_.size() > kBlocksInCache ? 3 : 1) * (2 * height + found * (stride + 2));
  }

  // The number of columns in basis word i.
  int weight(int i) {
    if (!weights_[i]) weights_[i] = 1 + count(row(i)), work += words;
    return weights_[i];
  }

  int count(const u64* bits) const {
    int total = 0;
    for (size_t w = 0; w < words; w++) total += std::popcount(bits[w]);
    return total;
  }

  // The number of slots where two rows differ; or, as soon as that is sure to exceed `most`, some number that does.
  int distance(const u64* a, const u64* b, int most) const {
    int total = 0;
    size_t w = 0;
    for (; w + kBlockWords <= words; w += kBlockWords) {
      for (size_t k = w; k < w + kBlockWords; k++) total += std::popcount(a[k] ^ b[k]);
      if (total > most) return total;
    }
    for (; w < words; w++) total += std::popcount(a[w] ^ b[w]);
    return total;
  }

  template <class F>
  void for_ones(const u64* bits, F visit) const {
    for (size_t w = 0; w < words; w++)
      for (u64 rest = bits[w]; rest; rest &= rest - 1) visit(int(w * 64 + std::countr_zero(rest)));
  }

  // The first one of row i from a random slot onwards, or -1 if it has none.
  int random_one(int i, Random& random) const {
    const int start = random.below(rank());
    size_t w = start / 64;
    if (u64 rest = row(i)[w] >> start % 64) return start + std::countr_zero(rest);
    for (size_t tried = 0; tried < words; tried++) {
      w = w + 1 == words ? 0 : w + 1;
      if (row(i)[w]) return w * 64 + std::countr_zero(row(i)[w]);
    }
    return -1;
  }

 private:
  static constexpr int kCheck = -1;
  static constexpr size_t kBlockWords = 4;
  static constexpr size_t kBlocksInCache = 1 << 15;  // a pivot in a larger basis waits for memory
  struct alignas(32) Block {
    u64 bits __attribute__((vector_size(8 * kBlockWords), may_alias));
  };

  u64* data(int i) { return reinterpret_cast<u64*>(blocks_.data() + i * stride_); }

  void set_width(size_t slots) {
    words = std::max<size_t>(1, (slots + 63) / 64);
    stride_ = words / kBlockWords + 1;
  }

  // Works out the signatures, and drops the slots of dependent checks, which are zero in every row.
  void finish() {
    for (int i = 0; i < dimension(); i++) {
      u64 sum = signatures_[inside[i]];
      for_ones(row(i), [&](int j) { sum ^= signatures_[outside[j]]; });
      data(i)[words] = sum;
    }
    checks_left_.clear();
    std::fill(weights_.begin(), weights_.end(), 0);
    std::vector<int> slot(rank());
    int kept = 0;
    for (int j = 0; j < rank(); j++) slot[j] = kept, kept += outside[j] != kCheck;
    if (kept == rank()) return;
    const Basis old = *this;
    std::erase(outside, kCheck);
    set_width(kept);
    blocks_.assign(dimension() * stride_, Block{});
    for (int i = 0; i < dimension(); i++) {
      old.for_ones(old.row(i), [&](int j) { data(i)[slot[j] / 64] ^= u64(1) << slot[j] % 64; });
      data(i)[words] = old.signature(i);
    }
  }

  size_t stride_ = 0;  // blocks in a row
  std::vector<Block> blocks_;
  std::vector<int> weights_;  // 0 where it is not known
  std::vector<int> hits_;
  std::vector<u64> checks_left_;  // a mask of the slots that still hold a check
  std::vector<u64> signatures_;
  int unvisited_ = 0;
};

}  // namespace light

// Sets of letters in 256-bit chunks. Up to four chunks are unrolled; longer sets keep only their non-zero chunks.
#pragma once

#if defined(__AVX2__)
#include <immintrin.h>
#endif

#include "packed.h"

struct alignas(32) Chunk {
  typedef u64 Lanes __attribute__((vector_size(32), may_alias));
  Lanes lanes{};

  friend Chunk operator&(const Chunk& a, const Chunk& b) { return {a.lanes & b.lanes}; }
  Chunk without(const Chunk& other) const { return {lanes & ~other.lanes}; }
  void operator|=(const Chunk& other) { lanes |= other.lanes; }
  // All ones if this is empty, and otherwise zero. Staying in vector registers halves the latency of a packing.
  Chunk full_if_empty() const {
#if defined(__AVX2__)
    __m256i any = __m256i(lanes);
    any |= _mm256_permute2x128_si256(any, any, 1);
    any |= _mm256_shuffle_epi32(any, 0x4e);
    return {Lanes(_mm256_cmpeq_epi64(any, _mm256_setzero_si256()))};
#else
    return {Lanes{} - u64(!(lanes[0] | lanes[1] | lanes[2] | lanes[3]))};
#endif
  }
  int count() const {
    return std::popcount(lanes[0]) + std::popcount(lanes[1]) + std::popcount(lanes[2]) + std::popcount(lanes[3]);
  }
};

// std::copy_n would move half a chunk at a time, which stalls the whole-chunk loads that follow.
inline void copy(const Chunk* from, int count, Chunk* to) {
  for (int i = 0; i < count; i++) to[i].lanes = from[i].lanes;
}
inline bool has(const Chunk* set, int letter) { return set[letter >> 8].lanes[letter >> 6 & 3] >> (letter & 63) & 1; }
inline void put(Chunk* set, int letter) { set[letter >> 8].lanes[letter >> 6 & 3] |= u64(1) << (letter & 63); }
inline void drop(Chunk* set, int letter) { set[letter >> 8].lanes[letter >> 6 & 3] &= ~(u64(1) << (letter & 63)); }

using Lists = std::vector<std::vector<int>>;

constexpr int MAX_UNROLLED = 4;

// A family of fixed sets. N is the number of chunks if that is at most MAX_UNROLLED, and otherwise 0.
class LetterSets {
 public:
  LetterSets(const Lists& sets, int chunks) {
    for (const auto& set : sets) {
      size_t first = masks_.size();
      if (chunks <= MAX_UNROLLED) masks_.resize(first + chunks);
      for (int letter : set) {
        if (chunks <= MAX_UNROLLED) {
          put(&masks_[first], letter);
          continue;
        }
        if (masks_.size() == first || places_.back() != letter >> 8)
          masks_.emplace_back(), places_.push_back(letter >> 8);
        put(&masks_.back(), letter & 255);
      }
      starts_.push_back(masks_.size());
    }
  }

  // Calls visit(place, mask) for the chunks of one set.
  template <int N, class F>
  void each(int set, F visit) const {
    if constexpr (N > 0) {
#pragma GCC unroll 4
      for (int place = 0; place < N; place++) visit(place, masks_[set * N + place]);
    } else {
      for (size_t i = starts_[set]; i < starts_[set + 1]; i++) visit(places_[i], masks_[i]);
    }
  }

 private:
  std::vector<Chunk> masks_;
  std::vector<int> places_;
  std::vector<size_t> starts_{0};
};

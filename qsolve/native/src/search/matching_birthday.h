// Wagner's generalised birthday search. The qubits of a random matching are dealt into two or four groups, each
// group is paired in every possible way, and lists of linear hashes of the commutators are joined until they cancel.
#pragma once

#include "matching.h"

class Birthday {
 public:
  Birthday(const BitMatrix& columns, bool block, u64 seed)
      : columns_(columns), stride_(block ? 2 : 1), rows_(columns.width), entry_hashes_(rows_ * rows_) {
    std::mt19937_64 random(seed);
    matching_ = random_matching(columns.height, block, random);
    for (size_t i = 0; i < rows_; i++)
      for (size_t j = 0; j < i; j++) entry_hashes_[i * rows_ + j] = entry_hashes_[j * rows_ + i] = random();
  }

  std::vector<Matching> search(size_t groups, size_t qubits, size_t most, Crew& crew) {
    size_ = 2 * qubits;
    if (size_ > kMaxSize) throw std::invalid_argument("groups too large");
    for (size_t place = 0; place < size_; place += 2) length_ *= choices(place);
    u64 rest = 0;
    for (size_t j = groups * size_; j < matching_.size(); j += 2) rest ^= hash(matching_[j], matching_[j + 1]);
    std::vector<List> lists;
    for (size_t group = 0; group < groups; group++) lists.push_back(hashes(group, group ? 0 : rest));
    int bits = std::bit_width(length_);
    std::array<Links, 2> below;
    if (groups == 4)
      for (size_t half = 0; half < 2; half++) {
        below[half] = join(lists[2 * half], lists[2 * half + 1], bits, (u64(1) << bits) - 1, 2 * length_, crew);
        List sums;
        for (auto [i, j] : below[half]) sums.push_back(std::rotr(lists[2 * half][i] ^ lists[2 * half + 1][j], bits));
        lists[half] = std::move(sums);
      }
    std::vector<Matching> found;
    for (auto top : join(lists[0], lists[1], bits, ~u64(0), most, crew)) {
      Matching& matching = found.emplace_back(matching_);
      for (size_t group = 0; group < groups; group++)
        arrange(matching, group, groups == 2 ? top[group] : below[group / 2][top[group / 2]][group % 2]);
    }
    return found;
  }

 private:
  using List = std::vector<u64>;
  using Links = std::vector<std::array<uint32_t, 2>>;
  static constexpr size_t kMaxSize = 18;

  size_t choices(size_t place) const { return (size_ - place - 2) / stride_ + 1; }

  u64 hash(size_t a, size_t b) const {
    u64 sum = 0;
    columns_.for_ones(a,
                      [&](size_t i) { columns_.for_ones(b, [&](size_t j) { sum ^= entry_hashes_[i * rows_ + j]; }); });
    return sum;
  }

  // The hash of every matching of one group, in the order that `arrange` numbers them.
  List hashes(size_t group, u64 offset) const {
    u64 table[kMaxSize][kMaxSize];
    uint8_t order[kMaxSize];
    for (size_t a = 0; a < size_; a++) {
      order[a] = uint8_t(a);
      for (size_t b = 0; b < size_; b++) table[a][b] = hash(matching_[group * size_ + a], matching_[group * size_ + b]);
    }
    List list;
    list.reserve(length_);
    auto extend = [&](auto& self, size_t place, u64 sum) -> void {
      if (place + 2 == size_) return list.push_back(sum ^ table[order[place]][order[place + 1]]);
      for (size_t other = place + 1; other < size_; other += stride_) {
        std::swap(order[place + 1], order[other]);
        self(self, place + 2, sum ^ table[order[place]][order[place + 1]]);
        std::swap(order[place + 1], order[other]);
      }
    };
    extend(extend, 0, offset);
    return list;
  }

  void arrange(Matching& matching, size_t group, size_t index) const {
    uint32_t* order = matching.data() + group * size_;
    for (size_t place = 0, length = length_; place < size_; place += 2) {
      length /= choices(place);
      std::swap(order[place + 1], order[place + 1 + index / length * stride_]);
      index %= length;
    }
  }

  // Up to `most` pairs of indices whose entries agree on the mask, which holds the lowest `bits` bits.
  static Links join(const List& left, const List& right, int bits, u64 mask, size_t most, Crew& crew) {
    constexpr uint32_t none = ~uint32_t(0);
    constexpr size_t ahead = 16;
    u64 low = (u64(1) << bits) - 1;
    std::vector<uint32_t> first(low + 1, none), next(left.size());
    for (size_t i = 0; i < left.size(); i++) next[i] = std::exchange(first[left[i] & low], uint32_t(i));
    Links links;
    for (size_t j = 0; j < right.size() && (j % 1024 || !crew.stopped()); j++) {
      if (j + 2 * ahead < right.size()) {
        __builtin_prefetch(&first[right[j + 2 * ahead] & low]);
        if (uint32_t i = first[right[j + ahead] & low]; i != none)
          __builtin_prefetch(&left[i]), __builtin_prefetch(&next[i]);
      }
      for (uint32_t i = first[right[j] & low]; i != none; i = next[i]) {
        if ((left[i] ^ right[j]) & mask) continue;
        links.push_back({i, uint32_t(j)});
        if (links.size() >= most) return links;
      }
    }
    return links;
  }

  const BitMatrix& columns_;
  size_t stride_, rows_, size_ = 0, length_ = 1;  // the columns in a group, and its matchings
  std::vector<u64> entry_hashes_;
  Matching matching_;
};

// The faults of a sweep, numbered in its order, and the sums of a few of them (encodings/trellis.md).
#pragma once

#include <array>
#include <climits>
#include <random>

#include "packed.h"

using Hash = uint32_t;  // it finds candidates, which are then added up in full

// The sum of some faults.
struct Syndrome {
  static constexpr int kEnd = INT_MAX;

  std::vector<int> checks{kEnd};  // the odd ones, ascending, up to the first kEnd
  Hash hash = 0;                  // linear in the odd checks
  u64 logicals = 0;

  bool is_even() const { return checks[0] == kEnd; }

  // Becomes a + b, and returns the number of odd checks. There must be room for them.
  int assign_sum(const Syndrome& a, const Syndrome& b) {
    const int *left = a.checks.data(), *right = b.checks.data();
    int *first = checks.data(), *out = first;
    for (int x = *left, y = *right; (*out = std::min(x, y)) != kEnd; x = *left, y = *right)
      out += x != y, left += x <= y, right += y <= x;
    hash = a.hash ^ b.hash, logicals = a.logicals ^ b.logicals;
    return out - first;
  }
};

class Faults {
 public:
  struct Entry {
    Hash hash;
    int fault;
  };

  std::vector<Syndrome> columns;
  std::vector<std::vector<Entry>> at;  // by check: its faults, the latest first, and then fault -1
  int most_checks = 1;                 // of one fault

  Faults(int checks, const std::vector<std::vector<int>>& supports, const std::vector<u64>& logicals)
      : columns(supports.size()), at(checks), near_(checks), marks_(supports.size()) {
    std::mt19937_64 random;
    std::vector<Hash> hashes(checks);
    for (Hash& hash : hashes) hash = random();
    filter_.resize(std::bit_ceil(supports.size() / kFaultsPerWord + 1));
    by_hash_.resize(std::bit_ceil(4 * supports.size() + 1), {0, -1});
    for (int fault = supports.size(); fault-- > 0;) {
      Syndrome& column = columns[fault];
      column.checks.insert(column.checks.begin(), supports[fault].begin(), supports[fault].end());
      column.logicals = logicals.at(fault);
      most_checks = std::max<int>(most_checks, supports[fault].size());
      Ring ring{};
      for (int check : supports[fault]) {
        column.hash ^= hashes.at(check);
        ring[check % kRing / 64] |= u64(1) << check % 64;
        marks_[fault] |= u64(1) << check % 64;
      }
      for (int check : supports[fault]) {
        at[check].push_back({column.hash, fault});
        for (size_t w = 0; w < ring.size(); w++) near_[check][w] |= ring[w];
      }
      if (column.is_even()) continue;
      filter_[column.hash & (filter_.size() - 1)] |= filter_bits(column.hash);
      size_t slot = column.hash & (by_hash_.size() - 1);
      while (by_hash_[slot].fault >= 0) slot = (slot + 1) & (by_hash_.size() - 1);
      by_hash_[slot] = {column.hash, fault};
    }
    for (auto& entries : at) entries.push_back({0, -1});
  }

  // Whether the odd checks need more than this many faults. Checks that share no fault need one each.
  bool need_more(const Syndrome& syndrome, int odd_checks, int faults) const {
    if (odd_checks <= faults) return false;
    if (odd_checks > faults * most_checks) return true;
    Ring covered{};
    for (int i = 0; i < odd_checks; i++) {
      unsigned check = syndrome.checks[i];
      if (covered[check % kRing / 64] >> check % 64 & 1) continue;
      if (--faults < 0) return true;
      for (size_t w = 0; w < covered.size(); w++) covered[w] |= near_[check][w];
    }
    return false;
  }

  // False if they share no check, and mostly true only if they do.
  bool may_touch(int a, int b) const { return marks_[a] & marks_[b]; }

  bool may_be_one(Hash hash) const { return !(filter_bits(hash) & ~filter_[hash & (filter_.size() - 1)]); }

  // Whether accept(fault) for some fault with this hash.
  template <class F>
  bool any_with(Hash hash, F accept) const {
    if (!may_be_one(hash)) return false;
    for (size_t mask = by_hash_.size() - 1, slot = hash & mask; by_hash_[slot].fault >= 0; slot = (slot + 1) & mask)
      if (by_hash_[slot].hash == hash && accept(by_hash_[slot].fault)) return true;
    return false;
  }

 private:
  static constexpr size_t kFaultsPerWord = 2;  // of the filter, where each sets two bits
  static constexpr unsigned kRing = 512;

  // A set of checks, by their numbers modulo kRing. Checks that it confuses only weaken the bound.
  using Ring = std::array<u64, kRing / 64>;

  static u64 filter_bits(Hash hash) { return u64(1) << (hash >> 26) | u64(1) << (hash >> 20 & 63); }

  std::vector<Ring> near_;  // by check: the checks that share a fault with it
  std::vector<u64> marks_;  // by fault: its checks modulo 64
  std::vector<u64> filter_;
  std::vector<Entry> by_hash_;  // open addressing
};

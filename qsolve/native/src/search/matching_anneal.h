// Simulated annealing on the number of anticommuting pairs of rows. It suits sparse columns, where a move changes few.
#pragma once

#include "matching.h"

class Annealer {
 public:
  Annealer(const BitMatrix& columns, bool block, u64 seed)
      : columns_(columns),
        block_(block),
        random_(seed),
        matching_(random_matching(columns.height, block, random_)),
        commutators_(columns.width, columns.width),
        u_(columns.words),
        v_(columns.words) {
    for (size_t j = 0; j < matching_.size(); j += 2) {
      std::copy_n(column(j), columns.words, u_.begin());
      std::copy_n(column(j + 1), columns.words, v_.begin());
      cost_ += change<true>();
    }
  }

  bool cool(u64 moves, Crew& crew) {
    constexpr double hot = 0.6, cold = 0.25;
    size_t size = matching_.size();
    for (u64 move = 0; move < moves && cost_; move++) {
      if (move % 1024 == 0) {
        if (crew.stopped()) break;
        set_temperature(hot + (cold - hot) * double(move) / double(moves));
      }
      u64 draw = random_();
      size_t p = ((draw & 0xffffffff) * size >> 32) | block_, q = ((draw >> 32) * size >> 32) | block_;
      if (p / 2 == q / 2) continue;
      // Exchanging b and c in a∧b + c∧d adds (a + d)∧(b + c).
      for (size_t w = 0; w < u_.size(); w++) {
        u_[w] = column(p ^ 1)[w] ^ column(q ^ 1)[w];
        v_[w] = column(p)[w] ^ column(q)[w];
      }
      long rise = change<false>();
      if (rise > 0 && (size_t(rise) >= accept_.size() || random_() >> 32 >= accept_[rise])) continue;
      cost_ += change<true>();
      std::swap(matching_[p], matching_[q]);
    }
    return cost_ == 0;
  }

  const Matching& matching() const { return matching_; }

 private:
  const u64* column(size_t place) const { return columns_.row(matching_[place]); }

  void set_temperature(double temperature) {
    double chance = 0x1p32, ratio = std::exp(-1 / temperature);
    for (u64& threshold : accept_) threshold = u64(chance), chance *= ratio;
  }

  // What adding u∧v does to the cost.
  template <bool apply>
  long change() {
    long rise = 0;
    for (size_t w = 0; w < u_.size(); w++)
      for (u64 rest = u_[w] | v_[w]; rest; rest &= rest - 1) {
        int bit = std::countr_zero(rest);
        u64 in_u = -(u_[w] >> bit & 1), in_v = -(v_[w] >> bit & 1), *row = commutators_.row(w * 64 + bit);
        for (size_t i = 0; i < u_.size(); i++) {
          u64 after = row[i] ^ (in_u & v_[i]) ^ (in_v & u_[i]);
          rise += std::popcount(after) - std::popcount(row[i]);
          if (apply) row[i] = after;
        }
      }
    return rise / 2;
  }

  const BitMatrix& columns_;
  bool block_;
  std::mt19937_64 random_;
  Matching matching_;
  BitMatrix commutators_;
  std::vector<u64> u_, v_;
  std::array<u64, 16> accept_{};
  long cost_ = 0;
};

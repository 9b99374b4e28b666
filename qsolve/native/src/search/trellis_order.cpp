// Improves an order of the sites by sifting: each in turn moves to the place nearby where the trellis is smallest.
#include <nanobind/stl/vector.h>

#include <cmath>
#include <numeric>
#include <random>

#include "minimal_span.h"

namespace {

constexpr int kNone = MinimalSpan::kNone;

// Keeps the minimal-span form while neighbouring columns change places. The rows keep their first column order.
class Sifter {
 public:
  Sifter(BitMatrix checks, int bits, Crew& crew)
      : span_(std::move(checks), crew),
        bits_(bits),
        column_(span_.rows.width),
        rank_(span_.rows.width + 1),
        start_(span_.rows.height),
        end_(span_.rows.height) {
    std::iota(column_.begin(), column_.end(), 0);
    for (size_t at = 0; at < column_.size(); at++) {
      rank_[at + 1] = rank_[at] + span_.growth(at);
      note(at);
    }
  }

  int sites() const { return column_.size() / bits_; }
  int site_at(int place) const { return column_[place * bits_] / bits_; }

  // Tries the site at `place` up to `reach` places away on one side. Equal costs are settled at random, since most
  // gains lie beyond a plateau.
  void sift(int place, int reach, std::mt19937_64& random) {
    int step = random() % 2 ? 1 : -1, at = place, best = place, ties = 1;
    double change = 0, least = 0;
    for (; std::abs(at - place) < reach && at + step >= 0 && at + step < sites(); at += step) {
      change += swap_sites(std::min(at, at + step));
      if (change < least) least = change, ties = 0;
      if (change == least && random() % ++ties == 0) best = at + step;
    }
    for (; at != best; at -= step) swap_sites(std::min(at, at - step));
  }

 private:
  // Exchanges the sites at `place` and after it, and returns the change in the number of states between them.
  double swap_sites(int place) {
    int cut = (place + 1) * bits_, before = rank_[cut];
    for (int moved = cut - 1; moved >= cut - bits_; moved--)
      for (int at = moved; at < moved + bits_; at++) swap_columns(at);
    return rank_[cut] == before ? 0 : std::ldexp(1.0, rank_[cut]) - std::ldexp(1.0, before);
  }

  void swap_columns(int at) {
    auto &starting = span_.starting, &ending = span_.ending;
    repair(starting[at], starting[at + 1], column_[at + 1], [&](int a, int b) { return end_[a] > end_[b]; });
    note(at), note(at + 1);
    repair(ending[at + 1], ending[at], column_[at], [&](int a, int b) { return start_[a] < start_[b]; });
    note(at), note(at + 1);
    std::swap(column_[at], column_[at + 1]);
    rank_[at + 1] = rank_[at] + span_.growth(at);
  }

  // Two rows have their tips at the outer and the inner of two positions, and the inner `column` moves out. If both
  // rows have it, the one that is `longer` at its far end takes their sum, which leaves that end in place.
  template <class Longer>
  void repair(int& outer, int& inner, int column, Longer longer) {
    if (outer == kNone || !span_.rows.get(outer, column)) return std::swap(outer, inner);
    if (inner == kNone) return;
    if (longer(outer, inner)) std::swap(outer, inner);
    span_.rows.add(inner, span_.rows.row(outer));
  }

  void note(int at) {
    if (span_.starting[at] != kNone) start_[span_.starting[at]] = at;
    if (span_.ending[at] != kNone) end_[span_.ending[at]] = at;
  }

  MinimalSpan span_;
  int bits_;
  std::vector<int> column_, rank_;  // by position: its column, and the rank of the cut before it
  std::vector<int> start_, end_;    // by row
};

// The columns of the checks go site by site. Returns the sites in their new order, after `rounds` sifts for each.
std::vector<int> sift_order(const Packed& checks, int bits, size_t rounds, int reach, u64 seed, double seconds) {
  BitMatrix matrix(checks);
  std::vector<int> order(matrix.width / bits);
  std::iota(order.begin(), order.end(), 0);
  Crew crew(seconds);
  crew.run(1, [&](int) {
    Sifter sifter(std::move(matrix), bits, crew);
    if (crew.was_stopped()) return;
    std::mt19937_64 random(seed);
    for (size_t sift = 0; sift < rounds * order.size() && !(sift % 256 == 0 && crew.stopped()); sift++)
      sifter.sift(random() % order.size(), 1 + random() % reach, random);
    for (size_t place = 0; place < order.size(); place++) order[place] = sifter.site_at(place);
  });
  return order;
}

}  // namespace

void bind_trellis_order(nb::module_& m) { m.def("sift_order", sift_order); }

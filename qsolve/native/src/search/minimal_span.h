// A basis in minimal-span form: no two rows start at one position, and no two end at one. The rows that cross a cut
// are then as few as in any basis, and their number is the cut rank, for the row space and for its dual alike.
#pragma once

#include "crew.h"
#include "packed.h"

class MinimalSpan {
 public:
  static constexpr int kNone = -1;

  BitMatrix rows;
  std::vector<int> starting, ending;  // by position: the row that starts or ends there, or kNone

  // Dependent rows become zero. The result is meaningless if the crew was stopped.
  MinimalSpan(BitMatrix matrix, Crew& crew)
      : rows(std::move(matrix)), starting(rows.width, kNone), ending(rows.width, kNone) {
    for (size_t row = 0; row < rows.height && !(row % 64 == 63 && crew.stopped()); row++) {
      int at = first_one(row, 0);
      for (; at != kNone && starting[at] != kNone; at = first_one(row, at))
        rows.add(row, rows.row(starting[at]), at / 64);
      if (at != kNone) starting[at] = row;
    }
    // Adding a row that starts later keeps the start.
    for (size_t start = rows.width; start-- > 0 && !(start % 64 == 63 && crew.stopped());) {
      int row = starting[start];
      if (row == kNone) continue;
      int at = last_one(row, rows.width - 1);
      for (; ending[at] != kNone; at = last_one(row, at)) rows.add(row, rows.row(ending[at]), start / 64);
      ending[at] = row;
    }
  }

  // How much the cut rank grows from before this position to after it.
  int growth(size_t position) const { return (starting[position] != kNone) - (ending[position] != kNone); }

 private:
  int first_one(size_t row, size_t from) const {
    for (size_t w = from / 64; w < rows.words; w++)
      if (u64 word = rows.row(row)[w]) return w * 64 + std::countr_zero(word);
    return kNone;
  }

  int last_one(size_t row, size_t from) const {
    size_t w = from / 64;
    while (!rows.row(row)[w]) w--;
    return w * 64 + std::bit_width(rows.row(row)[w]) - 1;
  }
};

// What the three incomplete searches for a commuting matching of columns share.
//
// A pair of columns (a, b) adds the alternating form a∧b to the matrix of commutators, which must end as zero. A
// matching is a list in which places 2i and 2i + 1 hold the columns of qubit i. With `block`, only the odd places are
// ever exchanged, so the two halves stay apart. The caller checks whatever comes back.
#pragma once

#include <array>
#include <cmath>
#include <limits>
#include <random>
#include <unordered_set>
#include <utility>

#include "crew.h"
#include "packed.h"

using Matching = std::vector<uint32_t>;

inline Matching random_matching(size_t columns, bool block, std::mt19937_64& random) {
  Matching matching(columns);
  for (size_t j = 0; j < columns; j++) matching[j] = uint32_t(j / 2 + j % 2 * (columns / 2));
  size_t stride = block ? 2 : 1;
  for (size_t j = stride; j < columns; j++) std::swap(matching[j], matching[j - random() % (j / stride + 1) * stride]);
  return matching;
}

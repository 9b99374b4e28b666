// Shorter problems whose words are words of the whole one: some columns are left out, and others are tied together.
#pragma once

#include <memory>
#include <string_view>
#include <unordered_set>
#include <utility>

#include "light_basis.h"

namespace light {

using Word = std::vector<int>;  // its columns

// The Tanner graph of the light checks. A heavy check says nothing about which columns belong together.
struct Graph {
  static constexpr size_t kHeaviestCheck = 512;
  std::vector<std::vector<int>> columns_of, checks_of;

  explicit Graph(const BitMatrix& checks) : checks_of(checks.width) {
    const size_t heaviest = std::min(kHeaviestCheck, 4 + checks.width / 4);
    for (size_t check = 0; check < checks.height; check++) {
      size_t weight = 0;
      for (size_t w = 0; w < checks.words; w++) weight += std::popcount(checks.row(check)[w]);
      if (weight > heaviest) continue;
      std::vector<int>& columns = columns_of.emplace_back();
      checks.for_ones(check, [&](size_t column) { columns.push_back(column); });
      for (int column : columns) checks_of[column].push_back(columns_of.size() - 1);
    }
  }
};

// Column c of a view is the sum of the columns parts[c] of the whole problem. The parts are disjoint.
using Parts = std::vector<std::vector<int>>;

struct View {
  Basis basis;
  std::shared_ptr<const Graph> graph;  // perhaps none
  Parts parts;                         // none in the view of the whole problem
};

inline View whole_view(const BitMatrix& echelon, const std::vector<u64>& signatures) {
  Basis basis(echelon, signatures);
  basis.eliminate(~u64(0));
  return {std::move(basis), nullptr, {}};
}

// The checks on the parts, without zero rows (most of a patch's) and repeated rows (most of a quotient's).
inline BitMatrix checks_on(const Parts& parts, const BitMatrix& checks) {
  std::vector<int> part_of(checks.width, -1);
  for (size_t part = 0; part < parts.size(); part++)
    for (int column : parts[part]) part_of[column] = part;
  BitMatrix sums(checks.height, parts.size());
  auto bytes = [&](size_t row) { return std::string_view(reinterpret_cast<char*>(sums.row(row)), 8 * sums.words); };
  std::unordered_set<std::string_view> seen;
  size_t kept = 0;
  for (size_t check = 0; check < checks.height; check++) {
    checks.for_ones(check, [&](size_t column) {
      if (part_of[column] >= 0) sums.flip(kept, part_of[column]);
    });
    u64* row = sums.row(kept);
    if (std::all_of(row, row + sums.words, [](u64 word) { return word == 0; })) continue;
    if (seen.insert(bytes(kept)).second)
      kept++;
    else
      std::fill_n(row, sums.words, 0);
  }
  sums.height = kept;
  return sums;
}

// Its basis is yet to be eliminated.
inline View view_of(Parts parts, const BitMatrix& checks, const std::vector<u64>& signatures) {
  std::vector<u64> sums(parts.size());
  for (size_t part = 0; part < parts.size(); part++)
    for (int column : parts[part]) sums[part] ^= signatures[column];
  const BitMatrix rows = checks_on(parts, checks);
  Basis basis(rows, std::move(sums));
  basis.work = checks.data.size() + 200 * (parts.size() + rows.height);
  return {std::move(basis), std::make_shared<Graph>(rows), std::move(parts)};
}

// About `size` columns around some given ones, nearest first. The checks are visited breadth first, and a column
// joins once all its checks have been visited. In a circuit, such a ball soon fills space and becomes a span of rounds.
inline Parts patch(const Graph& graph, const Word& centre, size_t size, Random& random) {
  std::vector<int> visited(graph.checks_of.size()), queue;
  std::vector<char> queued(graph.columns_of.size()), joined(graph.checks_of.size());
  Parts parts;
  auto join = [&](int column) {
    if (!std::exchange(joined[column], 1)) parts.push_back({column});
  };
  auto enqueue_checks = [&](int column) {
    for (int check : graph.checks_of[column])
      if (!std::exchange(queued[check], 1)) queue.push_back(check);
  };
  for (int column : centre) join(column), enqueue_checks(column);
  for (size_t next = 0, layer_end = 0; next < queue.size() && parts.size() < size; next++) {
    if (next == layer_end) layer_end = queue.size();
    std::swap(queue[next], queue[next + random.below(layer_end - next)]);
    for (int column : graph.columns_of[queue[next]]) {
      if (!visited[column]++) enqueue_checks(column);
      if (visited[column] == int(graph.checks_of[column].size())) join(column);
    }
  }
  return parts;
}

}  // namespace light

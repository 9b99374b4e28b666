// Shorter problems whose words are words of the whole one: some columns are left out, and others are tied together.
#pragma once

#include <memory>
#include <unordered_map>
#include <utility>

#include "light_basis.h"

namespace light {

using Word = std::vector<int>;  // its columns

// The Tanner graph of the light checks. A heavy check says nothing about which columns belong together.
struct Graph {
  static constexpr size_t kHeaviestCheck = 512;
  std::vector<std::vector<int>> columns_of, checks_of;

  explicit Graph(size_t columns) : checks_of(columns) {}

  void add(const std::vector<int>& check) {
    if (check.size() > std::min(kHeaviestCheck, 4 + checks_of.size() / 4)) return;
    for (int column : check) checks_of[column].push_back(columns_of.size());
    columns_of.push_back(check);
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
  Basis basis(signatures, echelon.height);
  for (size_t check = 0; check < echelon.height; check++)
    echelon.for_ones(check, [&](size_t column) { basis.add_to_check(column, check); });
  basis.eliminate(~u64(0));
  return {std::move(basis), nullptr, {}};
}

// Its basis is yet to be eliminated.
inline View view_of(Parts parts, const BitMatrix& checks, const std::vector<u64>& signatures, Random& random) {
  std::vector<int> part_of(checks.width, -1);
  std::vector<u64> sums(parts.size()), keys(parts.size());
  for (size_t part = 0; part < parts.size(); part++) {
    keys[part] = random.next();
    for (int column : parts[part]) part_of[column] = part, sums[part] ^= signatures[column];
  }
  // Most checks of a quotient are repeats, and most checks of a patch are empty.
  std::vector<std::vector<int>> rows;
  std::unordered_multimap<u64, size_t> seen;
  std::vector<char> odd(parts.size());
  std::vector<int> met, row;
  for (size_t check = 0; check < checks.height; check++) {
    met.clear(), row.clear();
    checks.for_ones(check, [&](size_t column) {
      if (int part = part_of[column]; part >= 0) met.push_back(part), odd[part] ^= 1;
    });
    u64 key = 0;
    for (int part : met)
      if (std::exchange(odd[part], 0)) row.push_back(part), key ^= keys[part];
    if (row.empty()) continue;
    std::sort(row.begin(), row.end());
    if (auto twin = seen.find(key); twin != seen.end() && rows[twin->second] == row) continue;
    seen.emplace(key, rows.size());
    rows.push_back(row);
  }
  Basis basis(std::move(sums), rows.size());
  auto graph = std::make_shared<Graph>(parts.size());
  for (size_t check = 0; check < rows.size(); check++) {
    for (int part : rows[check]) basis.add_to_check(part, check);
    graph->add(rows[check]);
  }
  basis.work = checks.data.size() + 200 * (parts.size() + rows.size());
  return {std::move(basis), std::move(graph), std::move(parts)};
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

// Shortest odd cycles, for problems in which every site meets at most two checks.
#include <nanobind/stl/vector.h>

#include "crew.h"
#include "packed.h"

namespace {

using Lists = std::vector<std::vector<int>>;

// The checks are vertices, with one more for the missing ends, and the sites are edges. Returns the edges of a
// shortest closed walk of at most `weight` edges that crosses one of up to 64 logical rows an odd number of times:
// empty if there is none. With it comes whether the search finished within `seconds`, and so whether it is shortest.
// Row e of the matrix has the logical rows that edge e crosses.
nb::tuple shortest_odd_cycle(int checks, const Lists& columns, const Packed& logicals, int weight, double seconds) {
  std::vector<std::vector<std::pair<int, int>>> edges_at(checks + 1);
  const std::vector<u64> crosses = BitMatrix(logicals).data;
  if (crosses.size() != columns.size()) throw std::invalid_argument("each edge needs one word of logical values");
  std::vector<int> best;
  auto end = [&](int edge, size_t which) { return which < columns[edge].size() ? columns[edge][which] : checks; };
  for (size_t edge = 0; edge < columns.size(); edge++)
    for (int which : {0, 1}) edges_at.at(end(edge, which)).push_back({end(edge, 1 - which), edge});

  // An odd cycle has a crossing edge, so it passes one of these. A vertex that has been a start is left out later.
  std::vector<int> starts, seen(checks + 1, -1), depth(checks + 1), via(checks + 1), queue;
  std::vector<u64> parity(checks + 1);
  std::vector<bool> spent(checks + 1);
  for (size_t edge = 0; edge < columns.size(); edge++)
    if (crosses[edge]) starts.push_back(end(edge, 1));
  std::sort(starts.rbegin(), starts.rend());
  bool finished = true;
  Crew crew(seconds);
  crew.run(1, [&](int) {
    for (int start : starts) {
      if (spent[start]) continue;
      if (crew.stopped()) return void(finished = false);
      queue = {start}, seen[start] = start, depth[start] = 0, parity[start] = 0;
      for (size_t head = 0; head < queue.size() && 2 * depth[queue[head]] + 1 <= weight; head++) {
        int from = queue[head];
        for (auto [to, edge] : edges_at[from]) {
          if (spent[to]) continue;
          if (seen[to] != start) {
            seen[to] = start, depth[to] = depth[from] + 1, parity[to] = parity[from] ^ crosses[edge], via[to] = edge;
            queue.push_back(to);
          } else if ((parity[to] ^ parity[from]) != crosses[edge] && depth[from] + depth[to] + 1 <= weight) {
            best = {edge};
            for (int at : {from, to})
              for (; at != start; at ^= end(via[at], 0) ^ end(via[at], 1)) best.push_back(via[at]);
            weight = best.size() - 1;
          }
        }
      }
      spent[start] = true;
    }
  });
  return nb::make_tuple(best, finished);
}

}  // namespace

void bind_paths(nb::module_& m) { m.def("shortest_odd_cycle", shortest_odd_cycle); }

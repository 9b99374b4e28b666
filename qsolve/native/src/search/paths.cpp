// Shortest odd cycles, for problems in which every site meets at most two checks.
#include <nanobind/stl/vector.h>

#include "columns.h"
#include "crew.h"

namespace {

// The checks are vertices, with one more for the missing ends, and the sites are edges. Returns the edges of a
// shortest closed walk of at most `weight` edges that crosses one of up to 64 logical rows an odd number of times:
// empty if there is none. With it comes whether the search finished within `seconds`, and so whether it is shortest.
// The matrix has the checks as its first rows, and the 64 logical rows start at row `first`.
nb::tuple shortest_odd_cycle(const PackedColumns& packed, int checks, int first, int weight, double seconds) {
  const Columns columns(packed);
  std::vector<std::vector<std::pair<int, int>>> edges_at(checks + 1);
  std::vector<u64> crosses(columns.width());
  std::vector<int> best;
  auto end = [&](int edge, size_t which) {
    return which < columns[edge].size() ? std::min(columns[edge][which], checks) : checks;
  };
  for (size_t edge = 0; edge < columns.width(); edge++) {
    for (int which : {0, 1}) edges_at[end(edge, which)].push_back({end(edge, 1 - which), edge});
    for (int row : columns[edge]) crosses[edge] |= first <= row && row < first + 64 ? u64(1) << (row - first) : 0;
  }

  // An odd cycle has a crossing edge, so it passes one of these. A vertex that has been a start is left out later.
  std::vector<int> starts, seen(checks + 1, -1), depth(checks + 1), via(checks + 1), queue;
  std::vector<u64> parity(checks + 1);
  std::vector<bool> spent(checks + 1);
  for (size_t edge = 0; edge < columns.width(); edge++)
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

// Runs the searches for a commuting matching on threads.
#include <nanobind/stl/vector.h>

#include "matching_anneal.h"
#include "matching_beam.h"
#include "matching_birthday.h"

namespace {

// Runs attempt(seed, crew) once on each thread, with consecutive seeds, and gathers the matchings in that order.
template <class F>
std::vector<Matching> gather(u64 seed, int threads, double seconds, F attempt) {
  std::vector<std::vector<Matching>> found(std::max(threads, 1));
  Crew crew(seconds);
  crew.run(threads, [&](int index) { found[index] = attempt(seed + index, crew); });
  std::vector<Matching> all;
  for (auto& some : found) all.insert(all.end(), some.begin(), some.end());
  return all;
}

BitMatrix even_columns(const Packed& packed) {
  BitMatrix columns(packed);
  if (columns.height == 0 || columns.height % 2) throw std::invalid_argument("the columns cannot be paired");
  return columns;
}

}  // namespace

void bind_matching(nb::module_& m) {
  m.def("anneal_matching", [](const Packed& packed, bool block, u64 moves, u64 seed, int threads, double seconds) {
    BitMatrix columns = even_columns(packed);
    return gather(seed, threads, seconds, [&](u64 own, Crew& crew) {
      Annealer annealer(columns, block, own);
      return std::vector<Matching>(annealer.cool(moves, crew) ? 1 : 0, annealer.matching());
    });
  });
  m.def("beam_matchings", [](const Packed& packed, bool block, size_t bytes, size_t most, u64 seed, int threads,
                             double seconds) {
    BitMatrix columns = even_columns(packed);
    if (block || columns.height > 256 || columns.width > 64) throw std::invalid_argument("not for the beam search");
    return gather(seed, threads, seconds, [&](u64 own, Crew& crew) {
      return columns.height <= 64 && columns.width <= 32 ? Beam<uint32_t, 64>(columns, own).search(bytes, most, crew)
                                                         : Beam<u64, 256>(columns, own).search(bytes, most, crew);
    });
  });
  m.def("birthday_matchings", [](const Packed& packed, bool block, size_t groups, size_t qubits, size_t most, u64 seed,
                                 int threads, double seconds) {
    BitMatrix columns = even_columns(packed);
    if ((groups != 2 && groups != 4) || qubits == 0 || 2 * groups * qubits > columns.height)
      throw std::invalid_argument("the groups do not fit");
    return gather(seed, threads, seconds, [&](u64 own, Crew& crew) {
      return Birthday(columns, block, own).search(groups, qubits, most, crew);
    });
  });
}

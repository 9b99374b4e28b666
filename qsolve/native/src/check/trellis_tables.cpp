// Replays the tables of a trellis proof (encodings/trellis.md): the least weight for each partial syndrome.
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "crew.h"
#include "packed.h"

namespace {

// An entry is one byte, and the bytes of a word are neighbouring entries. Bit i of an entry's index is the parity of
// the row in slot i. An entry is never above the true least weight, since sums stop at 255.
constexpr u64 kUnreached = ~u64(0);
constexpr size_t kBlock = 32;  // words
constexpr int kLeastSlots = 8, kMostSlots = 30;
constexpr u64 kEven[3] = {0x00ff00ff00ff00ff, 0x0000ffff0000ffff, 0x00000000ffffffff};  // the entries with bit i clear

// How many slots are in use at a site, the rows that each of its letters flips, and the slots of the rows that end.
using Site = std::tuple<int, std::vector<size_t>, std::vector<int>>;

size_t words_of(int slots) { return size_t(1) << (std::max(slots, kLeastSlots) - 3); }

// after[s] = min(before[s], 1 + before[s + flip] for each flip)
void pass_site(const u64* before, u64* after, size_t words, const std::vector<size_t>& flips) {
  for (size_t at = 0; at < words; at += kBlock) {
    uint8_t best[8 * kBlock], other[8 * kBlock];
    std::memcpy(best, before + at, sizeof best);
    for (size_t flip : flips) {
      u64 moved[kBlock];
      for (size_t w = 0; w < kBlock; w++) moved[w] = before[(at + w) ^ (flip >> 3)];
      for (int bit = 0; bit < 3; bit++)
        if (flip >> bit & 1)
          for (u64& word : moved) word = (word & kEven[bit]) << (8 << bit) | (word >> (8 << bit) & kEven[bit]);
      std::memcpy(other, moved, sizeof other);
      for (size_t i = 0; i < sizeof best; i++)
        best[i] = std::min<uint8_t>(best[i], std::min<uint8_t>(other[i], 254) + 1);
    }
    std::memcpy(after + at, best, sizeof best);
  }
}

// Keeps the entries where the row in `slot` is even. The row in the `top` slot moves there, and the top is unreached.
void close_slot(u64* table, int slot, int top) {
  if (top < kLeastSlots) {
    auto* entries = reinterpret_cast<uint8_t*>(table);
    size_t half = size_t(1) << top, bit = size_t(1) << slot;
    for (size_t s = 0; s < half; s++)
      if (s & bit) entries[s] = entries[half + s - bit];
    std::fill_n(entries + half, half, 255);
    return;
  }
  size_t half = words_of(top);
  if (slot < 3) {
    for (size_t w = 0; w < half; w++)
      table[w] = (table[w] & kEven[slot]) | (table[half + w] & kEven[slot]) << (8 << slot);
  } else {
    for (size_t run = size_t(1) << (slot - 3), w = run; w < half; w = (w + 1) | run) table[w] = table[half + w - run];
  }
}

// Slot 0 holds the logical row throughout. New rows take the next slots.
std::string replay_tables(const std::vector<Site>& sites, int weight, double seconds) {
  int most = 1, slots = 1;
  for (auto& [used, flips, ending] : sites) {
    if (used < slots || used > kMostSlots) throw std::invalid_argument("bad number of slots");
    most = std::max(most, slots = used);
    for (size_t flip : flips)
      if (flip >> used) throw std::invalid_argument("a letter flips an unused slot");
    for (int slot : ending)
      if (slot < 1 || slot >= slots--) throw std::invalid_argument("bad slot");
  }
  if (slots != 1) throw std::invalid_argument("a row does not end");

  std::vector<u64> table, next;
  Crew crew(seconds);
  crew.run(1, [&](int) {
    table.reserve(words_of(most)), next.reserve(words_of(most));
    table.assign(words_of(1), kUnreached);
    table[0] <<= 8;  // the empty word
    for (auto& [used, flips, ending] : sites) {
      if (crew.stopped()) return;
      table.resize(words_of(used), kUnreached);
      if (next.size() < table.size()) next.resize(table.size());
      pass_site(table.data(), next.data(), table.size(), flips);
      table.swap(next);
      slots = used;
      for (int slot : ending) close_slot(table.data(), slot, --slots);
      table.resize(words_of(slots));
    }
  });
  if (crew.was_stopped()) return "out of time";
  return int(table[0] >> 8 & 255) > weight ? "accepted"
                                           : "the tables reach a logical word that is lighter than the claim";
}

}  // namespace

void bind_trellis_tables(nb::module_& m) { m.def("replay_tables", replay_tables); }

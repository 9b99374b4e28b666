// Walks through an affine space of cyclic codes, and hunts in each for a light logical operator. It proves nothing:
// a code that passes goes to the exact engines, and the operators that it records go to the checker.
#include <nanobind/stl/optional.h>
#include <nanobind/stl/vector.h>

#include <array>
#include <functional>
#include <numeric>
#include <optional>
#include <span>
#include <utility>

#include "crew.h"
#include "packed.h"

namespace {

constexpr u64 kBlock = 256;          // steps that a thread takes at a time
constexpr int kRoundsPerClock = 16;  // information sets between two looks at the clock
constexpr int kMostBits = 62, kMostSites = 256;

u64 mixed(u64 value) {  // the finaliser of SplitMix64
  value = (value ^ value >> 30) * 0xbf58476d1ce4e5b9, value = (value ^ value >> 27) * 0x94d049bb133111eb;
  return value ^ value >> 31;
}

// An affine map of points, by a table for each byte. It is given as a row for each bit, and then the constant.
class Affine {
 public:
  explicit Affine(const std::vector<u64>& rows) : constant_(rows.back()), tables_((rows.size() + 6) / 8) {
    for (size_t bit = 0; bit + 1 < rows.size(); bit++)
      for (int low = 0, unit = 1 << bit % 8; low < unit; low++)
        tables_[bit / 8][unit + low] = tables_[bit / 8][low] ^ rows[bit];
  }

  u64 operator()(u64 point) const {
    u64 image = constant_;
    for (const auto& table : tables_) image ^= table[point & 255], point >>= 8;
    return image;
  }

 private:
  u64 constant_;
  std::vector<std::array<u64, 256>> tables_;
};

// The normalizer at a point has as its basis `mixed_rows` shifts of (x, z(point)) and `pure_rows` of (0, pure_z).
struct Space {
  int n, mixed_rows, pure_rows;
  BitMatrix fixed;  // x and pure_z
  BitMatrix z;      // a row for each bit of the point, and then the constant
};

// Lee and Brickell's hunt with whole qubits as the information set, for Paulis of W words a half.
template <int W>
class Hunt {
 public:
  using Pauli = std::array<u64, 2 * W>;

  explicit Hunt(const Space& space) : space_(space), height_(space.mixed_rows + space.pure_rows) {}

  void start(u64 point, u64 seed) {
    Pauli mixed_row{}, pure_row{};
    for (size_t w = 0; w < space_.z.words; w++) {
      mixed_row[w] = space_.fixed.row(0)[w], pure_row[W + w] = space_.fixed.row(1)[w];
      mixed_row[W + w] = space_.z.row(space_.z.height - 1)[w];
      for (u64 rest = point; rest; rest &= rest - 1) mixed_row[W + w] ^= space_.z.row(std::countr_zero(rest))[w];
    }
    for (int i = 0; i < height_; i++) {
      Pauli& next = i < space_.mixed_rows ? mixed_row : pure_row;
      put(i, next), rotate(&next[0]), rotate(&next[W]);
    }
    std::iota(sites_.begin(), sites_.begin() + space_.n, 0);
    random_ = mixed(point) ^ seed;
  }

  // A logical operator of at most this weight that touches at most two qubits of a new information set.
  std::optional<Pauli> round(int weight) {
    int count = eliminate();
    for (int i = 0; i < count; i++)
      if (weight_of(letters_[i]) <= weight && is_logical(letters_[i])) return letters_[i];
    for (int i = 0; i < count; i++) {
      const Pauli first = letters_[i];
#pragma GCC unroll 3
      for (int j = next_site_[i]; j < count; j++)
        if (weight_of(sum(first, letters_[j])) <= weight) [[unlikely]]
          if (Pauli word = sum(first, letters_[j]); is_logical(word)) return word;
    }
    return std::nullopt;
  }

 private:
  static constexpr int kMostRows = 128 * W;

  // Pivots on both bits of random qubits, and lists the one or three non-zero sums of the rows of each.
  int eliminate() {
    std::array<int, 64 * W + 1> starts;
    int rank = 0, used = 0, count = 0;
    for (; rank < height_ && used < space_.n; used++) {
      u64 draw = mixed(random_ += 0x9e3779b97f4a7c15) >> 32;
      std::swap(sites_[used], sites_[used + (draw * (space_.n - used) >> 32)]);
      starts[used] = rank;
      for (int half : {0, W}) rank += pivot(rank, half + sites_[used] / 64, sites_[used] % 64);
    }
    starts[used] = rank;
    for (int site = 0; site < used; site++) {
      int first = count;
      for (int i = starts[site]; i < starts[site + 1]; i++) letters_[count++] = get(i);
      if (count == first + 2) letters_[count++] = sum(letters_[first], letters_[first + 1]);
      std::fill(next_site_.begin() + first, next_site_.begin() + count, count);
    }
    return count;
  }

  bool pivot(int rank, int part, int bit) {
    int found = rank;
    while (found < height_ && !(parts_[part][found] >> bit & 1)) found++;
    if (found == height_) return false;
    const Pauli row = get(found);
    put(found, get(rank));
    const int padded = (height_ + 3) & ~3;  // whole vectors, so that the loops need no tail
    alignas(32) u64 masks[kMostRows];
    for (int i = 0; i < padded; i++) masks[i] = -(parts_[part][i] >> bit & 1);
    for (int w = 0; w < 2 * W; w++)
      for (int i = 0; i < padded; i++) parts_[w][i] ^= row[w] & masks[i];
    put(rank, row);
    return true;
  }

  // With k = 0 every word counts. Otherwise the stabilizers are the words that commute with the whole normalizer.
  bool is_logical(const Pauli& word) const {
    if (height_ == space_.n) return true;
    for (int i = 0; i < height_; i++) {
      u64 clashes = 0;
      for (int w = 0; w < W; w++) clashes ^= (word[w] & parts_[W + w][i]) ^ (word[W + w] & parts_[w][i]);
      if (std::popcount(clashes) & 1) return true;
    }
    return false;
  }

  void rotate(u64* half) const {
    const int top = space_.n - 1;
    u64 carry = half[top / 64] >> top % 64 & 1;
    half[top / 64] ^= carry << top % 64;
    for (int w = 0; w < W; w++) carry = std::exchange(half[w], half[w] << 1 | carry) >> 63;
  }

  static int weight_of(const Pauli& word) {
    int weight = 0;
    for (int w = 0; w < W; w++) weight += std::popcount(word[w] | word[W + w]);
    return weight;
  }
  static Pauli sum(Pauli a, const Pauli& b) {
    for (int w = 0; w < 2 * W; w++) a[w] ^= b[w];
    return a;
  }
  Pauli get(int i) const {
    Pauli row;
    for (int w = 0; w < 2 * W; w++) row[w] = parts_[w][i];
    return row;
  }
  void put(int i, const Pauli& row) {
    for (int w = 0; w < 2 * W; w++) parts_[w][i] = row[w];
  }

  const Space& space_;
  const int height_;
  u64 random_ = 0;
  alignas(32) u64 parts_[2 * W][kMostRows] = {};  // word w of row i, so that a pivot step runs along the rows
  std::array<int, 64 * W> sites_;
  std::array<Pauli, 3 * 64 * W> letters_;
  std::array<int, 3 * 64 * W> next_site_;  // where the letters of the next qubit start
};

class CyclicSieve {
 public:
  // A point is skipped if one of `barred` sends it to zero, or one of `symmetries` to a smaller point.
  CyclicSieve(const Packed& fixed, const Packed& z, int mixed_rows, int pure_rows,
              const std::vector<std::vector<u64>>& symmetries, const std::vector<std::vector<u64>>& barred, u64 seed)
      : space_{int(std::get<2>(z)), mixed_rows, pure_rows, BitMatrix(fixed), BitMatrix(z)},
        bits_(int(space_.z.height) - 1),
        seed_(mixed(seed + 1)) {
    bool fits = bits_ >= 0 && bits_ <= kMostBits && space_.n > 0 && space_.n <= kMostSites;
    fits = fits && space_.fixed.height == 2 && space_.fixed.width == space_.z.width;
    fits = fits && std::min(mixed_rows, pure_rows) >= 0 && std::max(mixed_rows, pure_rows) <= space_.n;
    for (const auto* maps : {&symmetries, &barred})
      for (const auto& rows : *maps) fits = fits && rows.size() == space_.z.height;
    if (!fits) throw std::invalid_argument("the parts of a cyclic space do not fit together");
    for (const auto& rows : symmetries) symmetries_.emplace_back(rows);
    for (const auto& rows : barred) barred_.emplace_back(rows);
  }

  // Goes on from step `begin` for about `seconds`, or up to the first point where `rounds` information sets show no
  // logical operator of at most `weight`. That point does not depend on the threads. Returns the next step, the
  // point, how many codes were tested, and records (point, x, z) of the operators found, if they are to be kept.
  //
  // An operator made of Z and I alone is logical at every point. It ends the walk, and is then the only record.
  nb::tuple run(u64 begin, int weight, int rounds, bool keep, double seconds, double deadline, int threads) {
    Walk walk{weight, rounds, keep, seconds, begin, u64(1) << bits_, Crew(deadline)};
    if (begin >= walk.end) throw std::invalid_argument("the walk has ended");
    threads = int(std::min<u64>(threads, (walk.end - begin + kBlock - 1) / kBlock));
    std::vector<std::vector<u64>> found(threads);
    walk.crew.run(threads, [&](int index) {
      (this->*(space_.n <= 64    ? &CyclicSieve::work<1>
               : space_.n <= 128 ? &CyclicSieve::work<2>
                                 : &CyclicSieve::work<4>))(walk, found[index]);
    });
    std::vector<u64> records = walk.everywhere;
    if (!records.empty()) return nb::make_tuple(u64(1) << bits_, nb::none(), 1, as_bytes(records));
    const u64 reached = std::min(walk.next, walk.end.load());
    size_t tested = 0, stride = keep ? 2 + 2 * space_.z.words : 1;
    for (const auto& entries : found)
      for (auto entry = entries.begin(); entry != entries.end() && *entry < reached; entry += stride, tested++)
        records.insert(records.end(), entry + 1, entry + stride);
    return nb::make_tuple(reached + walk.passed.has_value(), walk.passed, tested, as_bytes(records));
  }

 private:
  struct Walk {
    int weight, rounds;
    bool keep;
    double seconds;
    u64 next;              // the first step that no thread has taken
    std::atomic<u64> end;  // the first step that passed or was cut short
    Crew crew;
    std::optional<u64> passed{};
    std::vector<u64> everywhere{};
    std::mutex mutex{};

    void end_at(u64 step, std::optional<u64> point) {
      std::lock_guard lock(mutex);
      if (step < end) end = step, passed = point;
    }
  };

  template <int W>
  void work(Walk& walk, std::vector<u64>& found) const {
    Hunt<W> hunt(space_);
    int unclocked = 0;
    do {
      std::unique_lock lock(walk.mutex);
      const u64 first = std::exchange(walk.next, walk.next + kBlock);
      lock.unlock();
      if (first >= walk.end) return;
      for (u64 step = first; step < first + kBlock && step < walk.end; step++) {
        const u64 point = point_at(step);
        if (skips(point)) continue;
        hunt.start(point, seed_);
        std::optional<typename Hunt<W>::Pauli> word;
        for (int round = 0; round < walk.rounds && !word; round++) {
          if (++unclocked % kRoundsPerClock == 0 && (walk.crew.stopped() || step > walk.end))
            return walk.end_at(step, std::nullopt);
          word = hunt.round(walk.weight);
        }
        if (!word) return walk.end_at(step, point);
        const std::span<const u64> x(word->data(), space_.z.words), z(word->data() + W, space_.z.words);
        if (std::ranges::all_of(x, std::logical_not())) {
          lock.lock();
          walk.everywhere.clear(), append(walk.everywhere, 0, x, z);
          walk.end = 0;
          return;
        }
        found.push_back(step);
        if (walk.keep) append(found, point, x, z);
      }
    } while (walk.crew.elapsed() < walk.seconds && !walk.crew.stopped());
  }

  // A bijection, so that a walk that is cut short has seen a fair sample. Counting would start with banded matrices.
  u64 point_at(u64 step) const {
    const u64 mask = (u64(1) << bits_) - 1;
    for (int pass = 0; pass < 2; pass++) {
      step = (step + seed_) * 0x9e3779b97f4a7c15 & mask;
      step ^= step >> (bits_ / 2 + 1);
    }
    return step;
  }

  bool skips(u64 point) const {
    return std::ranges::any_of(symmetries_, [&](const Affine& map) { return map(point) < point; }) ||
           std::ranges::any_of(barred_, [&](const Affine& map) { return map(point) == 0; });
  }

  static void append(std::vector<u64>& records, u64 point, std::span<const u64> x, std::span<const u64> z) {
    records.push_back(point);
    for (auto half : {x, z}) records.insert(records.end(), half.begin(), half.end());
  }
  static nb::bytes as_bytes(const std::vector<u64>& words) { return nb::bytes(words.data(), 8 * words.size()); }

  Space space_;
  int bits_;
  u64 seed_;
  std::vector<Affine> symmetries_, barred_;
};

}  // namespace

void bind_cyclic_sieve(nb::module_& m) {
  using Maps = const std::vector<std::vector<u64>>&;
  nb::class_<CyclicSieve>(m, "CyclicSieve")
      .def(nb::init<const Packed&, const Packed&, int, int, Maps, Maps, u64>())
      .def("run", &CyclicSieve::run);
}

// Random information sets with Stern's collision step: finds light words of ker H, and proves nothing.
#include <nanobind/stl/vector.h>

#include <array>
#include <random>
#include <set>

#include "crew.h"
#include "packed.h"

namespace {

// A basis of ker H in systematic form. Basis word i is column inside[i] plus the columns outside[j] for the ones j of
// row i; the row goes on, from a word boundary, with L times that word.
struct Basis {
  std::vector<int> inside, outside;
  size_t words = 0;  // of a row before its logical part
  BitMatrix rows;

  Basis(const BitMatrix& echelon, const BitMatrix& logical_columns) {
    std::vector<int> place(echelon.width, 0);
    for (size_t j = 0; j < echelon.height; j++) {
      size_t w = 0;
      while (!echelon.row(j)[w]) w++;
      outside.push_back(w * 64 + std::countr_zero(echelon.row(j)[w])), place[outside.back()] = -1;
    }
    for (size_t column = 0; column < echelon.width; column++)
      if (place[column] == 0) place[column] = inside.size(), inside.push_back(column);
    words = std::max<size_t>(1, (outside.size() + 63) / 64);
    rows = BitMatrix(inside.size(), 64 * (words + logical_columns.words));
    auto add_logical = [&](size_t i, int column) {
      for (size_t w = 0; w < logical_columns.words; w++) rows.row(i)[words + w] ^= logical_columns.row(column)[w];
    };
    for (size_t i = 0; i < inside.size(); i++) add_logical(i, inside[i]);
    for (size_t j = 0; j < echelon.height; j++)
      echelon.for_ones(j, [&](size_t column) {
        if (place[column] >= 0) rows.flip(place[column], j), add_logical(place[column], outside[j]);
      });
  }

  // Exchanges a random column inside the information set for one outside it.
  void swap_one(std::mt19937_64& random) {
    size_t j = random() % outside.size(), i = random() % rows.height, tried = 0;
    for (; !rows.get(i, j); i = i + 1 == rows.height ? 0 : i + 1)
      if (++tried == rows.height) return;
    rows.flip(i, j);
    const size_t length = rows.words, height = rows.height;
    pivot_.assign(rows.row(i), rows.row(i) + length);
    u64* __restrict row = rows.data.data();
    const u64* __restrict pivot = pivot_.data();
    for (size_t other = 0; other < height; other++, row += length) {
      u64 mask = -(row[j / 64] >> j % 64 & 1);
      if (length <= 8 || mask)
        for (size_t w = 0; w < length; w++) row[w] ^= pivot[w] & mask;
    }
    rows.flip(i, j);
    std::swap(inside[i], outside[j]);
  }

 private:
  std::vector<u64> pivot_;
};

class LightWords {
 public:
  LightWords(const Packed& echelon, const Packed& logical_columns, u64 seed)
      : seed_(seed), first_(BitMatrix(echelon), BitMatrix(logical_columns)) {}

  // The `most` lightest distinct words with L e ≠ 0 and at most `weight` ones that turn up within `seconds`.
  // The hunt ends early when it has `most` of at most `enough` ones. Each call goes on from the last.
  std::vector<std::vector<int>> hunt(int weight, int enough, size_t most, double seconds, int threads) {
    while (int(hunters_.size()) < threads)
      hunters_.push_back({first_, std::mt19937_64(seed_ * 1024 + hunters_.size())});
    found_.clear(), limit_ = weight, most_ = most;
    Crew crew(seconds);
    crew.run(threads, [&](int index) {
      Hunter& h = hunters_[index];
      size_t dimension = h.basis.inside.size(), rank = h.basis.outside.size();
      do {
        for (size_t i = 0; i < dimension; i++) offer(h.basis, {int(i)});
        if (!rank || !dimension) break;
        if (++h.rounds > 64 && dimension <= 1500 && rank >= 16 && h.rounds % 8 == 0) collide(h);
        for (size_t i = 0; i < std::min<size_t>(64, 2 + std::min(dimension, rank) / 12); i++)
          h.basis.swap_one(h.random);
      } while (limit_ >= enough && !crew.stopped());
    });
    std::vector<std::vector<int>> lists;
    for (const auto& entry : found_) lists.push_back(entry.second);
    return lists;
  }

 private:
  struct Hunter {
    Basis basis;
    std::mt19937_64 random;
    size_t rounds = 0;
    std::vector<int> keys{}, head{};
    std::vector<std::array<int, 3>> table{};  // two rows, and the next entry with the same key
  };

  // Stern's step: sums of two rows from each half that agree on a few random columns.
  void collide(Hunter& h) {
    const Basis& b = h.basis;
    int dimension = b.inside.size(), half = dimension / 2;
    int bits = std::min<int>(std::bit_width(unsigned(half * half / 2)), b.outside.size() / 2);
    h.keys.assign(dimension, 0), h.head.assign(size_t(1) << bits, -1), h.table.clear();
    for (int bit = 0; bit < bits; bit++)
      for (size_t i = 0, j = h.random() % b.outside.size(); int(i) < dimension; i++)
        h.keys[i] |= b.rows.get(i, j) << bit;
    for (int i = 0; i < half; i++)
      for (int j = 0; j < i; j++) {
        int& head = h.head[h.keys[i] ^ h.keys[j]];
        h.table.push_back({i, j, head}), head = h.table.size() - 1;
      }
    long allowance = 4 * long(h.table.size());  // sparse rows collide far more often than random ones
    for (int i = half; i < dimension && allowance > 0; i++)
      for (int j = half; j < i; j++)
        for (int e = h.head[h.keys[i] ^ h.keys[j]]; e >= 0 && allowance-- > 0; e = h.table[e][2])
          offer(b, {i, j, h.table[e][0], h.table[e][1]});
  }

  template <size_t Count>
  void offer(const Basis& b, const int (&rows)[Count]) {
    auto sum = [&](size_t w) {
      u64 value = 0;
      for (int i : rows) value ^= b.rows.row(i)[w];
      return value;
    };
    int weight = Count;
    for (size_t w = 0; w < b.words; w++) weight += std::popcount(sum(w));
    if (weight > limit_.load(std::memory_order_relaxed)) return;
    u64 logical = 0;
    for (size_t w = b.words; w < b.rows.words; w++) logical |= sum(w);
    if (!logical) return;
    std::vector<int> word;
    for (int i : rows) word.push_back(b.inside[i]);
    for (size_t w = 0; w < b.words; w++)
      for (u64 rest = sum(w); rest; rest &= rest - 1) word.push_back(b.outside[w * 64 + std::countr_zero(rest)]);
    std::sort(word.begin(), word.end());
    std::lock_guard lock(mutex_);
    found_.emplace(weight, std::move(word));
    if (found_.size() > most_) found_.erase(std::prev(found_.end()));
    if (found_.size() == most_) limit_ = found_.rbegin()->first - 1;
  }

  u64 seed_;
  Basis first_;
  std::vector<Hunter> hunters_;
  std::set<std::pair<int, std::vector<int>>> found_;
  std::atomic<int> limit_ = 0;
  size_t most_ = 1;
  std::mutex mutex_;
};

}  // namespace

void bind_light_words(nb::module_& m) {
  nb::class_<LightWords>(m, "LightWords")
      .def(nb::init<const Packed&, const Packed&, u64>())
      .def("hunt", &LightWords::hunt);
}

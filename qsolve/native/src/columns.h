// A sparse binary matrix as qsolve.sparse.Sparse lays it out: the ascending rows of each column, end to end.
#pragma once

#include <climits>
#include <span>

#include "packed.h"

using PackedColumns = std::tuple<nb::bytes, nb::bytes, size_t>;  // starts, entries, height

struct Columns {
  std::vector<int> starts{0}, entries;
  size_t height = 0;

  explicit Columns(size_t height) : height(height) {}
  explicit Columns(const PackedColumns& packed)
      : starts(ints(std::get<0>(packed))), entries(ints(std::get<1>(packed))), height(std::get<2>(packed)) {
    bool sound = !starts.empty() && starts[0] == 0 && size_t(starts.back()) == entries.size() &&
                 std::is_sorted(starts.begin(), starts.end());
    for (int row : entries) sound &= size_t(row) < height;
    if (!sound) throw std::invalid_argument("a malformed sparse matrix");
  }

  size_t width() const { return starts.size() - 1; }
  std::span<const int> operator[](size_t j) const {
    return {entries.data() + starts[j], entries.data() + starts[j + 1]};
  }
  void append(std::span<const int> column) {
    if (entries.size() + column.size() > INT_MAX) throw std::bad_alloc();
    entries.insert(entries.end(), column.begin(), column.end());
    starts.push_back(entries.size());
  }

  Columns transposed() const {
    Columns rows(width());
    rows.starts.assign(height + 1, 0), rows.entries.resize(entries.size());
    for (int row : entries) rows.starts[row + 1]++;
    for (size_t row = 0; row < height; row++) rows.starts[row + 1] += rows.starts[row];
    std::vector<int> next(rows.starts);
    for (size_t j = 0; j < width(); j++)
      for (int row : (*this)[j]) rows.entries[next[row]++] = j;
    return rows;
  }

  PackedColumns packed() const {
    return {nb::bytes(starts.data(), 4 * starts.size()), nb::bytes(entries.data(), 4 * entries.size()), height};
  }

 private:
  static std::vector<int> ints(const nb::bytes& bytes) {
    std::vector<int> values(bytes.size() / 4);
    if (!values.empty()) std::memcpy(values.data(), bytes.c_str(), 4 * values.size());
    return values;
  }
};

// Sorts a list of rows and lets equal ones cancel in pairs.
inline void cancel_pairs(std::vector<int>& rows) {
  std::sort(rows.begin(), rows.end());
  size_t kept = 0;
  for (int row : rows) {
    if (kept && rows[kept - 1] == row)
      kept--;
    else
      rows[kept++] = row;
  }
  rows.resize(kept);
}

// A well-mixed number for each row. The XOR over a column's rows is a hash that is linear in the column.
inline u64 row_hash(u64 row) {
  u64 z = (row + 1) * 0x9e3779b97f4a7c15;
  z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
  z = (z ^ z >> 27) * 0x94d049bb133111eb;
  return z ^ z >> 31;
}

inline u64 column_hash(std::span<const int> column) {
  u64 hash = 0;
  for (int row : column) hash ^= row_hash(row);
  return hash;
}

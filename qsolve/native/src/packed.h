// A binary matrix as qsolve.gf2.Matrix.packed lays it out: rows of whole little-endian 64-bit words.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/tuple.h>

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <vector>

namespace nb = nanobind;
using u64 = uint64_t;
using Packed = std::tuple<nb::bytes, size_t, size_t>;

static_assert(std::endian::native == std::endian::little);

struct BitMatrix {
  size_t height = 0, width = 0, words = 1;
  std::vector<u64> data;

  BitMatrix() = default;
  BitMatrix(size_t height, size_t width)
      : height(height), width(width), words(std::max<size_t>(1, (width + 63) / 64)), data(height * words) {}
  explicit BitMatrix(const Packed& packed) : BitMatrix(std::get<1>(packed), std::get<2>(packed)) {
    const nb::bytes& bytes = std::get<0>(packed);
    if (bytes.size() != data.size() * 8) throw std::invalid_argument("packed matrix of the wrong size");
    if (height) std::memcpy(data.data(), bytes.c_str(), bytes.size());
    if (width < words * 64)
      for (size_t i = 0; i < height; i++)
        if (row(i)[words - 1] >> (width % 64)) throw std::invalid_argument("a row is wider than its matrix");
  }

  u64* row(size_t i) { return data.data() + i * words; }
  const u64* row(size_t i) const { return data.data() + i * words; }
  bool get(size_t i, size_t j) const { return row(i)[j / 64] >> (j % 64) & 1; }
  void flip(size_t i, size_t j) { row(i)[j / 64] ^= u64(1) << (j % 64); }
  void add(size_t i, const u64* other, size_t from = 0) {
    u64* target = row(i);
    for (size_t w = from, end = words; w < end; w++) target[w] ^= other[w];
  }
  template <class F>
  void for_ones(size_t i, F visit) const {
    for (size_t w = 0; w < words; w++)
      for (u64 rest = row(i)[w]; rest; rest &= rest - 1) visit(w * 64 + std::countr_zero(rest));
  }
  nb::bytes bytes() const { return nb::bytes(data.data(), height * words * 8); }
};

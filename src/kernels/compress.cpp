#include "kernels/compress.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace cleave::kernels {

SparseMatrix compress(Side side, Index lines, Index length, std::span<const Triplet> entries) {
  const auto line = side == Side::rows ? &Triplet::row : &Triplet::column;
  const auto position = side == Side::rows ? &Triplet::column : &Triplet::row;
  std::vector<Index> ends(lines + 1, 0);
  for (const Triplet& entry : entries) ++ends[entry.*line + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<std::pair<std::int32_t, double>> by_line(entries.size());
  for (const Triplet& entry : entries) {
    by_line[ends[entry.*line]++] = {static_cast<std::int32_t>(entry.*position), entry.value};
  }

  SparseMatrix matrix{lines, length};
  matrix.indices.reserve(entries.size());
  matrix.values.reserve(entries.size());
  for (Index i = 0, begin = 0; i < lines; begin = ends[i++]) {
    std::sort(by_line.begin() + begin, by_line.begin() + ends[i]);
    for (Index k = begin; k < ends[i]; ++k) {
      if (k > begin && by_line[k].first == matrix.indices.back()) {
        matrix.values.back() += by_line[k].second;
      } else {
        matrix.indices.push_back(by_line[k].first);
        matrix.values.push_back(by_line[k].second);
      }
    }
    matrix.starts.push_back(std::ssize(matrix.values));
  }
  return matrix;
}

}  // namespace cleave::kernels

#pragma once

#include <optional>
#include <span>
#include <vector>

#include "io/hdf5/handle.hpp"

namespace cleave::io::hdf5 {

/// A range in each dimension of a dataset.
using Box = std::vector<Range>;

[[nodiscard]] Box whole_box(std::span<const Index> shape);
[[nodiscard]] bool is_empty(const Box& box);
[[nodiscard]] Box overlap_of(const Box& a, const Box& b);

/// One side of a virtual dataset's mapping, cut to the shape that its dataset has now.
class Selection {
 public:
  Selection(const Caller& call, hid_t space, std::span<const Index> shape);

  [[nodiscard]] double points() const;
  [[nodiscard]] Box bounds() const;
  /// How often a block repeats along the dimension without limit, if there is one.
  [[nodiscard]] std::optional<Index> unlimited_blocks() const { return unlimited_blocks_; }
  /// Takes these entries out of a hyperslab selection.
  void remove_from(const Caller& call, hid_t space) const;

 private:
  /// As in H5Sselect_hyperslab, with an entry for each dimension.
  struct Pattern {
    std::vector<hsize_t> start;
    std::vector<hsize_t> stride;
    std::vector<hsize_t> count;
    std::vector<hsize_t> block;
  };

  void add_blocks(const Caller& call, hid_t space);
  void add(Pattern pattern);

  std::vector<hsize_t> shape_;
  std::vector<Pattern> patterns_;
  std::optional<Index> unlimited_blocks_;
};

}  // namespace cleave::io::hdf5

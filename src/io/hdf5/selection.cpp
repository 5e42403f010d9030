#include "io/hdf5/selection.hpp"

#include <algorithm>

#include "parallel/partition.hpp"

namespace cleave::io::hdf5 {

Box whole_box(std::span<const Index> shape) {
  Box box;
  for (const Index extent : shape) box.push_back({0, extent});
  return box;
}

bool is_empty(const Box& box) {
  return std::ranges::any_of(box, [](Range side) { return side.end <= side.begin; });
}

Box overlap_of(const Box& a, const Box& b) {
  Box shared(a.size());
  std::ranges::transform(a, b, shared.begin(), overlap);
  return shared;
}

Selection::Selection(const Caller& call, hid_t space, std::span<const Index> shape)
    : shape_(shape.begin(), shape.end()) {
  const std::vector<hsize_t> ones(shape.size(), 1);
  Pattern pattern{std::vector<hsize_t>(shape.size()), ones, ones, shape_};
  const H5S_sel_type type = call(H5Sget_select_type, space);
  if (type == H5S_SEL_ALL) add(pattern);
  if (type != H5S_SEL_HYPERSLABS || call(H5Sget_simple_extent_ndims, space) != std::ssize(shape))
    return;
  if (call(H5Sis_regular_hyperslab, space) == 0) {
    add_blocks(call, space);
    return;
  }
  call(H5Sget_regular_hyperslab, space, pattern.start.data(), pattern.stride.data(),
       pattern.count.data(), pattern.block.data());
  add(std::move(pattern));
}

void Selection::add_blocks(const Caller& call, hid_t space) {
  const std::size_t dimensions = shape_.size();
  const auto blocks = static_cast<hsize_t>(call(H5Sget_select_hyper_nblocks, space));
  std::vector<hsize_t> corners(2 * dimensions * blocks);
  call(H5Sget_select_hyper_blocklist, space, hsize_t{0}, blocks, corners.data());
  const std::vector<hsize_t> ones(dimensions, 1);
  for (std::size_t at = 0; at < corners.size(); at += 2 * dimensions) {
    Pattern pattern{ones, ones, ones, ones};
    for (std::size_t d = 0; d < dimensions; ++d) {
      pattern.start[d] = corners[at + d];
      pattern.block[d] = corners[at + dimensions + d] - corners[at + d] + 1;
    }
    add(std::move(pattern));
  }
}

void Selection::add(Pattern pattern) {
  bool is_inside = true;
  for (std::size_t d = 0; d < shape_.size(); ++d) {
    const hsize_t room = shape_[d] - std::min(shape_[d], pattern.start[d]);
    const hsize_t stride = std::max<hsize_t>(pattern.stride[d], 1);
    const hsize_t fitting = room == 0 ? 0 : (room - 1) / stride + 1;
    if (pattern.count[d] == H5S_UNLIMITED) unlimited_blocks_ = static_cast<Index>(fitting);
    pattern.count[d] = std::min(pattern.count[d], fitting);
    pattern.block[d] = std::min(pattern.block[d], room);
    is_inside = is_inside && pattern.count[d] > 0 && pattern.block[d] > 0;
  }
  if (is_inside) patterns_.push_back(std::move(pattern));
}

double Selection::points() const {
  double total = 0;
  for (const auto& [start, stride, count, block] : patterns_) {
    double points = 1;
    for (std::size_t d = 0; d < shape_.size(); ++d) {
      const hsize_t last = start[d] + (count[d] - 1) * stride[d];
      points *=
          static_cast<double>((count[d] - 1) * block[d] + std::min(block[d], shape_[d] - last));
    }
    total += points;
  }
  return total;
}

Box Selection::bounds() const {
  Box box;
  for (std::size_t d = 0; d < shape_.size(); ++d) {
    hsize_t begin = shape_[d];
    hsize_t end = 0;
    for (const auto& [start, stride, count, block] : patterns_) {
      begin = std::min(begin, start[d]);
      end = std::max(end, start[d] + (count[d] - 1) * stride[d] + block[d]);
    }
    box.push_back({static_cast<Index>(begin), static_cast<Index>(std::min(end, shape_[d]))});
  }
  return box;
}

void Selection::remove_from(const Caller& call, hid_t space) const {
  for (const auto& [start, stride, count, block] : patterns_) {
    if (call(H5Sget_select_npoints, space) == 0) return;
    call(H5Sselect_hyperslab, space, H5S_SELECT_NOTB, start.data(), stride.data(), count.data(),
         block.data());
  }
}

}  // namespace cleave::io::hdf5

#include "io/hdf5/handle.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <vector>

namespace cleave::io::hdf5 {

Handle::~Handle() {
  if (id_ < 0) return;
  const Silence silence;
  H5Idec_ref(id_);
}

Silence::Silence() {
  H5Eget_auto2(H5E_DEFAULT, &printer_, &printer_data_);
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}

Silence::~Silence() { H5Eset_auto2(H5E_DEFAULT, printer_, printer_data_); }

void Caller::fail() const {
  // The innermost entry of the stack is the cause; the rest only repeat that a call failed.
  const auto keep_innermost = [](unsigned /*depth*/, const H5E_error2_t* entry, void* kept) {
    auto& text = *static_cast<std::string*>(kept);
    if (text.empty() && entry->maj_num != H5E_PLUGIN && entry->desc != nullptr) text = entry->desc;
    return herr_t{0};
  };
  std::string cause;
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_innermost, &cause);
  std::ranges::replace(cause, '\n', ' ');
  if (purpose_ == Purpose::read)
    throw InputError(fmt::format("{}: cannot read: {}", place_, cause));
  throw Error(fmt::format("{}: cannot write: {}", place_, cause));
}

Handle make_space(const Caller& call, std::span<const Index> shape) {
  if (shape.empty()) return call.own(H5Screate, H5S_SCALAR);
  const std::vector<hsize_t> extents(shape.begin(), shape.end());
  return call.own(H5Screate_simple, static_cast<int>(extents.size()), extents.data(), nullptr);
}

Slab select_slab(const Caller& call, hid_t dataset, Range rows, Range columns) {
  Handle in_file = call.own(H5Dget_space, dataset);
  const int dimensions = call(H5Sget_simple_extent_ndims, in_file.id());
  const std::array<hsize_t, H5S_MAX_RANK> start = {hsize_t(rows.begin), hsize_t(columns.begin)};
  std::array<hsize_t, H5S_MAX_RANK> count = {};
  call(H5Sget_simple_extent_dims, in_file.id(), count.data(), nullptr);
  count[0] = rows.size();
  count[1] = columns.size();
  call(H5Sselect_hyperslab, in_file.id(), H5S_SELECT_SET, start.data(), nullptr, count.data(),
       nullptr);
  // With equal shapes on both sides HDF5 moves whole chunks instead of single numbers.
  return {std::move(in_file), call.own(H5Screate_simple, dimensions, count.data(), nullptr)};
}

}  // namespace cleave::io::hdf5

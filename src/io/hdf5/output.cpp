#include "io/hdf5/output.hpp"

#include <algorithm>
#include <array>

#include "parallel/agree.hpp"

namespace cleave::io::hdf5 {
namespace {

// MPI-IO counts bytes in 32 bits.
constexpr Index longest_transfer = Index{1} << 29;

Handle with_parent_groups(const Caller& call) {
  Handle properties = call.own(H5Pcreate, H5P_LINK_CREATE);
  call(H5Pset_create_intermediate_group, properties.id(), 1U);
  return properties;
}

Handle string_type(const Caller& call, std::size_t width) {
  Handle type = call.own(H5Tcopy, H5T_C_S1);
  call(H5Tset_size, type.id(), width);
  call(H5Tset_strpad, type.id(), H5T_STR_NULLPAD);
  call(H5Tset_cset, type.id(), H5T_CSET_UTF8);
  return type;
}

}  // namespace

Output::Output(const Communicator& communicator, std::string file)
    : communicator_(communicator), name_(std::move(file)) {
  const Caller call(Caller::Purpose::write, name_);
  file_ = agree(communicator_, [&] {
    const Handle access = call.own(H5Pcreate, H5P_FILE_ACCESS);
    // A lone rank is spared MPI-IO, which is slow to start and vague about failures.
    if (communicator_.size() > 1) {
      call(H5Pset_fapl_mpio, access.id(), communicator_.handle(), MPI_INFO_NULL);
    }
    // From this version on, the file's own structure has checksums.
    call(H5Pset_libver_bounds, access.id(), H5F_LIBVER_V18, H5F_LIBVER_V18);
#if H5_VERSION_GE(1, 10, 7)
    call(H5Pset_file_locking, access.id(), false, true);
#endif
    return call.own(H5Fcreate, name_.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access.id());
  });
}

void Output::close() {
  agree(communicator_, [&] { Caller(Caller::Purpose::write, name_)(H5Fclose, file_.release()); });
}

Caller Output::caller(const std::string& path) const {
  return {Caller::Purpose::write, name_ + ": " + path};
}

void Output::create_group(const std::string& path) {
  const Caller call = caller(path);
  agree(communicator_, [&] {
    const Handle group = call.own(H5Gcreate2, file_.id(), path.c_str(),
                                  with_parent_groups(call).id(), H5P_DEFAULT, H5P_DEFAULT);
  });
}

void Output::set_attribute(const std::string& path, const std::string& name, double value) {
  set_attribute(path, name, native_type<double>(), {}, &value);
}

void Output::set_attribute(const std::string& path, const std::string& name, Index value) {
  set_attribute(path, name, native_type<Index>(), {}, &value);
}

void Output::set_attribute(const std::string& path, const std::string& name,
                           std::span<const Index> values) {
  set_attribute(path, name, native_type<Index>(), std::array{Index{std::ssize(values)}},
                values.data());
}

void Output::set_attribute(const std::string& path, const std::string& name,
                           std::string_view text) {
  // HDF5 has no string type of size 0.
  const std::string padded = text.empty() ? std::string(1, '\0') : std::string(text);
  set_attribute(path, name, string_type(caller(path), padded.size()).id(), {}, padded.data());
}

void Output::set_attribute(const std::string& path, const std::string& name, hid_t type,
                           std::span<const Index> shape, const void* values) {
  const Caller call = caller(path + ": attribute '" + name + "'");
  agree(communicator_, [&] {
    const Handle object = call.own(H5Oopen, file_.id(), path.c_str(), H5P_DEFAULT);
    const Handle attribute = call.own(H5Acreate2, object.id(), name.c_str(), type,
                                      make_space(call, shape).id(), H5P_DEFAULT, H5P_DEFAULT);
    if (values != nullptr) call(H5Awrite, attribute.id(), type, values);
  });
}

void Output::create_dataset(const std::string& path, hid_t type, const std::vector<Index>& shape) {
  const Caller call = caller(path);
  agree(communicator_, [&] {
    const Handle creation = call.own(H5Pcreate, H5P_DATASET_CREATE);
    call(H5Pset_fill_time, creation.id(), H5D_FILL_TIME_NEVER);
    call(H5Pset_obj_track_times, creation.id(), false);
    const Handle dataset =
        call.own(H5Dcreate2, file_.id(), path.c_str(), type, make_space(call, shape).id(),
                 with_parent_groups(call).id(), creation.id(), H5P_DEFAULT);
  });
}

// Whole rows are one run of bytes in the file, so each rank writes independently: there is nothing
// for collective buffering to merge, no data sieving, and no call from a rank without rows.
void Output::write_rows(const std::string& path, hid_t type, Index first_row,
                        std::span<const std::byte> bytes) {
  const Caller call = caller(path);
  agree(communicator_, [&] {
    const Handle dataset = call.own(H5Dopen2, file_.id(), path.c_str(), H5P_DEFAULT);
    if (bytes.empty()) return;
    std::array<hsize_t, H5S_MAX_RANK> extents = {0, 1};
    call(H5Sget_simple_extent_dims, call.own(H5Dget_space, dataset.id()).id(), extents.data(),
         nullptr);
    const auto columns = static_cast<Index>(extents[1]);
    const Index row_bytes = columns * static_cast<Index>(H5Tget_size(type));
    if (row_bytes == 0 || std::ssize(bytes) % row_bytes != 0) {
      throw Error(call.place() + ": the values to write are not whole rows");
    }
    const Index rows = std::ssize(bytes) / row_bytes;
    const Index step = std::max<Index>(1, longest_transfer / row_bytes);
    for (Index row = 0; row < rows; row += step) {
      const Range part = {first_row + row, first_row + std::min(rows, row + step)};
      const Slab slab = select_slab(call, dataset.id(), part, {0, columns});
      call(H5Dwrite, dataset.id(), type, slab.in_memory.id(), slab.in_file.id(), H5P_DEFAULT,
           &bytes[row * row_bytes]);
    }
  });
}

void Output::write_strings(const std::string& path, std::span<const std::string> strings) {
  std::size_t width = 1;
  for (const std::string& text : strings) width = std::max(width, text.size());
  std::string padded;
  if (communicator_.is_root()) {
    for (const std::string& text : strings) padded.append(text).append(width - text.size(), '\0');
  }
  const Handle type = string_type(caller(path), width);
  create_dataset(path, type.id(), {std::ssize(strings)});
  write_rows(path, type.id(), 0, std::as_bytes(std::span(padded)));
}

}  // namespace cleave::io::hdf5

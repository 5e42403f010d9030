#include <fmt/format.h>

#include "io/image/formats.hpp"

namespace cleave::io {
namespace {

/// The type in memory for a stored compound of two numbers, such as h5py's complex "r" and "i".
hdf5::Handle complex_type(const hdf5::Caller& call, hid_t stored) {
  hdf5::Handle type = call.own(H5Tcreate, H5T_COMPOUND, 2 * sizeof(double));
  for (const unsigned part : {0U, 1U}) {
    const std::unique_ptr<char, herr_t (*)(void*)> name(H5Tget_member_name(stored, part),
                                                        &H5free_memory);
    const bool is_imaginary = name && (*name == 'i' || *name == 'I');
    call(H5Tinsert, type.id(), name.get(), is_imaginary ? sizeof(double) : 0, H5T_NATIVE_DOUBLE);
  }
  return type;
}

}  // namespace

Image read_hdf5_image(const hdf5::Input& dataset, const RowChoice& choose) {
  const hdf5::Caller call(hdf5::Caller::Purpose::read, dataset.place());
  const std::vector<Index> shape = dataset.shape();
  const hdf5::Handle stored = call.own(H5Dget_type, dataset.id());
  const H5T_class_t kind = call(H5Tget_class, stored.id());
  const bool is_complex = kind == H5T_COMPOUND && call(H5Tget_nmembers, stored.id()) == 2;
  if (!is_complex && kind != H5T_FLOAT && kind != H5T_INTEGER && kind != H5T_ENUM)
    dataset.refuse("must hold numbers");
  if (shape.size() != 2 && (shape.size() != 3 || is_complex)) {
    dataset.refuse(fmt::format("has shape ({}), but must have (rows, columns){}",
                               fmt::join(shape, ", "),
                               is_complex ? "" : " or (rows, columns, channels)"));
  }
  dataset.check_is_stored();
  Image image{.rows = shape[0], .columns = shape[1], .channels = is_complex ? 2 : 1};
  if (shape.size() == 3) image.channels = shape[2];
  const Range kept = make_room(image, dataset.place(), choose);
  if (kept.empty()) return image;
  const hdf5::Handle type =
      is_complex ? complex_type(call, stored.id()) : call.own(H5Tcopy, H5T_NATIVE_DOUBLE);
  const hdf5::Slab slab = hdf5::select_slab(call, dataset.id(), kept, {0, image.columns});
  call(H5Dread, dataset.id(), type.id(), slab.in_memory.id(), slab.in_file.id(), H5P_DEFAULT,
       image.values.data());
  return image;
}

}  // namespace cleave::io

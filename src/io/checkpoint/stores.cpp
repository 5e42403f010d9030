#include "io/checkpoint/stores.hpp"

#include <fmt/core.h>

#include "io/checkpoint/fingerprint.hpp"
#include "io/versions.hpp"
#include "parallel/agree.hpp"

namespace cleave::io {
namespace {

/// Collective.
Index checksum_of(const Communicator& communicator, const Partition& parts, ConstSpan own) {
  Checksum checksum;
  checksum.add(parts.part(communicator.rank()).begin, own);
  return joint_value(communicator, checksum);
}

}  // namespace

Index StoreWriter::version() const { return checkpoint_format.version; }

void StoreWriter::joined(const std::string& name, Span own) {
  const std::string path = "/state/" + name;
  file_.write_joined<double>(path, own);
  file_.set_attribute(
      path, "checksum",
      checksum_of(communicator_, Partition::of_sizes(communicator_, std::ssize(own)), own));
}

void StoreWriter::whole(const std::string& name, Array<double>& values) {
  joined(name, communicator_.is_root() ? Span(values) : Span());
}

StoreReader::StoreReader(const Communicator& communicator, hdf5::Input file)
    : communicator_(communicator),
      file_(std::move(file)),
      version_(agree(communicator, [&] { return file_.attribute<Index>("version"); })) {}

bool StoreReader::has(const std::string& name) const {
  return agree(communicator_, [&] { return file_.has("state/" + name); });
}

Index StoreReader::length_of(const std::string& name) const {
  if (!has(name)) throw UnfitState(fmt::format("the checkpoint lacks '{}'", name));
  return agree(communicator_, [&] {
    const hdf5::Input stored = file_.at("state/" + name);
    stored.check_is_stored();
    return stored.length();
  });
}

void StoreReader::joined(const std::string& name, Span own) {
  const Partition parts = Partition::of_sizes(communicator_, std::ssize(own));
  if (const Index length = length_of(name); length != parts.total()) {
    throw UnfitState(fmt::format("the checkpoint's '{}' has {} entries, but this run needs {}",
                                 name, length, parts.total()));
  }
  const hdf5::Input stored = agree(communicator_, [&] {
    hdf5::Input found = file_.at("state/" + name);
    if (!own.empty()) found.read(parts.part(communicator_.rank()), own);
    return found;
  });
  const Index checksum = checksum_of(communicator_, parts, own);
  agree(communicator_, [&] {
    if (stored.attribute<Index>("checksum") != checksum) stored.refuse("its checksum is wrong");
  });
}

void StoreReader::whole(const std::string& name, Array<double>& values) {
  const Index length = length_of(name);
  values.resize(communicator_.is_root() ? length : 0);
  joined(name, values);
  communicator_.broadcast_sequence(values);
}

void StoreReader::verify() {
  for (const std::string& name :
       agree(communicator_, [&] { return file_.at("state").members(); })) {
    Array<double> share(even_share(communicator_, length_of(name)).size());
    joined(name, share);
  }
}

}  // namespace cleave::io

#pragma once

#include "io/hdf5/input.hpp"
#include "io/hdf5/output.hpp"
#include "state/store.hpp"

namespace cleave::io {

// Each vector is a dataset in /state, with the attribute `checksum`.

class StoreWriter final : public Store {
 public:
  StoreWriter(const Communicator& communicator, hdf5::Output& file)
      : communicator_(communicator), file_(file) {}

  [[nodiscard]] bool is_reading() const override { return false; }
  [[nodiscard]] Index version() const override;
  [[nodiscard]] bool has(const std::string& /*name*/) const override { return true; }
  [[nodiscard]] Index length_of(const std::string& /*name*/) const override { return 0; }
  void joined(const std::string& name, Span own) override;
  void whole(const std::string& name, Array<double>& values) override;

 private:
  Communicator communicator_;
  hdf5::Output& file_;
};

/// Throws on every rank: UnfitState if a vector is missing or has another length, and InputError if
/// it is damaged.
class StoreReader final : public Store {
 public:
  /// Collective.
  StoreReader(const Communicator& communicator, hdf5::Input file);

  [[nodiscard]] bool is_reading() const override { return true; }
  [[nodiscard]] Index version() const override { return version_; }
  [[nodiscard]] bool has(const std::string& name) const override;
  [[nodiscard]] Index length_of(const std::string& name) const override;
  void joined(const std::string& name, Span own) override;
  void whole(const std::string& name, Array<double>& values) override;

  [[nodiscard]] const hdf5::Input& file() const { return file_; }
  /// Reads every vector, for its checksum alone.
  void verify();

 private:
  Communicator communicator_;
  hdf5::Input file_;
  Index version_;
};

}  // namespace cleave::io

#pragma once

#include "io/hdf5/input.hpp"
#include "io/hdf5/output.hpp"
#include "problem/checkpoint.hpp"

namespace cleave::io {

// Each vector is a dataset in /state, with the attribute `checksum`.

class StoreWriter final : public Store {
 public:
  StoreWriter(const Communicator& communicator, hdf5::Output& file)
      : communicator_(communicator), file_(file) {}

  [[nodiscard]] bool is_reading() const override { return false; }
  void joined(const std::string& name, Span own) override;
  void whole(const std::string& name, Array<double>& values) override;

 private:
  Communicator communicator_;
  hdf5::Output& file_;
};

/// Throws InputError on every rank if a vector is missing, or has another length or checksum.
class StoreReader final : public Store {
 public:
  StoreReader(const Communicator& communicator, hdf5::Input file)
      : communicator_(communicator), file_(std::move(file)) {}

  [[nodiscard]] bool is_reading() const override { return true; }
  void joined(const std::string& name, Span own) override;
  void whole(const std::string& name, Array<double>& values) override;

  [[nodiscard]] const hdf5::Input& file() const { return file_; }
  /// Reads every vector, for its checksum alone.
  void verify();

 private:
  [[nodiscard]] Index length_of(const std::string& name) const;

  Communicator communicator_;
  hdf5::Input file_;
};

}  // namespace cleave::io

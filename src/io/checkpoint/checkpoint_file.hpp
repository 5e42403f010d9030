#pragma once

#include <optional>

#include "cleave/checkpoint.hpp"
#include "io/checkpoint/identity.hpp"
#include "io/checkpoint/stores.hpp"
#include "io/destination.hpp"

namespace cleave::io {

/// A checkpoint in HDF5. Every call but `interval_seconds` is collective.
class CheckpointFile final : public Checkpoint {
 public:
  /// Opens and verifies the file if there is one to resume. See `checkpoint_file` for what it
  /// throws. The path may not be one of `inputs`, or of the settings' data files if it has any.
  CheckpointFile(const Communicator& communicator, CheckpointSettings settings,
                 const Options& options, const std::vector<std::string>& inputs = {});

  /// State of the caller's own. `visit` reads it now if there is a file to resume, and writes it
  /// with every later checkpoint.
  void attach(Visit visit);

  [[nodiscard]] double interval_seconds() const override { return settings_.every_seconds; }
  bool load(const Visit& visit) override;
  void save(const Visit& visit) override;

 private:
  void add_to_identity(const std::vector<IdentityEntry>& entries);
  void open();
  void check_identity(const hdf5::Input& file) const;

  Communicator communicator_;
  CheckpointSettings settings_;
  std::map<std::string, std::string> names_of_keys_;  ///< Of the entries that are not the user's.
  Destination destination_;
  std::optional<StoreReader> reader_;  ///< Until the engine has loaded its state.
  Visit attached_;
};

}  // namespace cleave::io

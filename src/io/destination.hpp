#pragma once

#include <filesystem>
#include <functional>
#include <span>
#include <string>

#include "parallel/communicator.hpp"

namespace cleave::io {

/// Absolute, and with symbolic links followed, whether the file exists or not.
[[nodiscard]] std::filesystem::path file_named_by(const std::string& path);

/// A path for output, which holds either what it held before or a complete new file.
/// Every call is collective, and a failure throws on every rank.
class Destination {
 public:
  /// Throws InputError if `path` cannot be written or is one of `inputs`, so create this before
  /// the work whose result it takes. Leaves nothing on disk.
  Destination(const Communicator& communicator, std::string path,
              std::span<const std::string> inputs = {});

  /// Makes the temporary file PATH.XXXXXXXX.part, and has the first `replace` remove any that
  /// killed jobs have left. For a path that is replaced again and again, by one job at a time.
  void take_over_temporaries() { takes_over_ = true; }

  /// Has `write` fill and close a temporary file, then flushes that and renames it into place.
  /// `write` must throw on all ranks or on none.
  void replace(const std::function<void(const std::string& temporary)>& write) const;

 private:
  Communicator communicator_;
  std::string path_;
  bool takes_over_ = false;
  mutable bool has_cleared_ = false;
  /// `path_` with its symbolic links followed, so that they survive. Set on rank 0 only.
  std::filesystem::path target_;
};

}  // namespace cleave::io

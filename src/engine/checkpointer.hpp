#pragma once

#include <functional>
#include <optional>

#include "cleave/options.hpp"
#include "engine/setup.hpp"
#include "engine/signature.hpp"
#include "parallel/stopwatch.hpp"
#include "state/archive.hpp"

namespace cleave {

/// Writes the engine's state to the options' checkpoint, and reads it back. Without one it does
/// nothing. Every call but `is_due` is collective.
class Checkpointer {
 public:
  using Visit = std::function<void(Archive&)>;

  /// `setup` must outlive this.
  Checkpointer(const Setup& setup, const Options& options);

  /// By this rank's clock.
  [[nodiscard]] bool is_due() const;

  void save(const Visit& visit);
  /// Returns whether there was a state. Throws UnfitState if it is that of another plan, perhaps
  /// after `visit` has read a part. The state can then still be salvaged.
  bool load(const Visit& visit);
  /// Puts the stored point into this run's terms, and has `visit` read what holds under any plan.
  void salvage(Point& point, const Visit& visit);

 private:
  /// Throws InputError if the state is that of another model.
  [[nodiscard]] Archive open(Store& store, const GlobalOrder& order) const;

  StandardForm& form_;
  const Identity& identity_;
  Checkpoint* checkpoint_;
  std::optional<GlobalOrder> order_;
  Signature signature_;
  Index shares_hash_ = 0;
  Index model_hash_ = 0;
  Stopwatch since_saved_;
};

}  // namespace cleave

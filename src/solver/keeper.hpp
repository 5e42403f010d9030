#pragma once

#include <functional>
#include <optional>

#include "cleave/options.hpp"
#include "parallel/stopwatch.hpp"
#include "problem/archive.hpp"
#include "problem/scaled_problem.hpp"

namespace cleave {

/// Writes the engine's state to the options' checkpoint, and reads it back. Without one it does
/// nothing. Every call but `is_due` is collective.
class Keeper {
 public:
  using Visit = std::function<void(Archive&)>;

  Keeper(const Problem& problem, const ScaledProblem& scaled, const Options& options,
         ConstSpan model);

  /// By this rank's clock.
  [[nodiscard]] bool is_due() const;

  void save(const Visit& visit);
  /// Returns whether there was a state. If other ranks have laid the problem out so differently
  /// that the iteration cannot go on, `salvage` reads it instead.
  bool load(const Visit& visit, const Visit& salvage);

 private:
  /// What two runs must have in common for one to take the other's iterates, and then for each rank
  /// to.
  struct Signature {
    Index of_layout = 0;
    Index of_ranks = 0;
  };

  Checkpoint* checkpoint_;
  std::optional<GlobalOrder> order_;
  Signature signature_;
  Index model_hash_ = 0;
  Stopwatch since_saved_;
};

}  // namespace cleave

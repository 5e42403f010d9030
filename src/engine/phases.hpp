#pragma once

#include <string_view>
#include <vector>

#include "cleave/result.hpp"
#include "parallel/stopwatch.hpp"
#include "state/archive.hpp"

namespace cleave {

/// The phases that take no steps.
inline constexpr std::string_view setup_phase = "setup";
inline constexpr std::string_view proof_phase = "proof";

/// Divides a run's time and iterations among its phases. Only `archive` is collective.
class PhaseLog {
 public:
  /// All that the stopwatch has seen so far is set-up.
  explicit PhaseLog(const Stopwatch& stopwatch) : stopwatch_(stopwatch) {}

  /// What follows belongs to this phase.
  void enter(std::string_view name);
  void count_iteration() { ++phases_.back().iterations; }

  /// A resumed run's phases follow the stored ones. `unnamed` stands for those of a checkpoint that
  /// has none.
  void archive(Archive& archive, std::vector<Phase> unnamed);

  /// Summary::method: the scheme if it has taken a step, and otherwise the last phase that has.
  [[nodiscard]] std::string method(std::string_view scheme) const;
  /// Up to this moment.
  [[nodiscard]] const std::vector<Phase>& phases();

 private:
  void count_seconds();

  const Stopwatch& stopwatch_;
  std::vector<Phase> phases_ = {{std::string(setup_phase)}};
  double counted_seconds_ = 0;
};

}  // namespace cleave

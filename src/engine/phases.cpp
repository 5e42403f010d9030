#include "engine/phases.hpp"

#include <utility>

namespace cleave {

void PhaseLog::count_seconds() {
  const double now = stopwatch_.seconds();
  phases_.back().seconds += now - std::exchange(counted_seconds_, now);
}

const std::vector<Phase>& PhaseLog::phases() {
  count_seconds();
  return phases_;
}

void PhaseLog::enter(std::string_view name) {
  if (phases_.back().name == name) return;
  count_seconds();
  phases_.push_back({std::string(name)});
}

void PhaseLog::archive(Archive& archive, std::vector<Phase> unnamed) {
  std::vector<Phase> stored = phases();
  if (archive.has("phases")) {
    archive_phases(archive.store(), "phases", stored);
  } else {
    std::erase_if(unnamed, [](const Phase& phase) { return phase.iterations == 0; });
    stored = std::move(unnamed);
  }
  if (archive.is_reading()) phases_.insert(phases_.begin(), stored.begin(), stored.end());
}

std::string PhaseLog::method(std::string_view scheme) const {
  std::string_view found = scheme;
  for (const Phase& phase : phases_) {
    if (phase.iterations == 0) continue;
    found = phase.name;
    if (found == scheme) break;
  }
  return std::string(found);
}

}  // namespace cleave

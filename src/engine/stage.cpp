#include "engine/stage.hpp"

#include <algorithm>
#include <array>
#include <string_view>

namespace cleave {
namespace {

struct NamedStage {
  Stage stage;
  std::string_view name;
};

constexpr auto named_stages =
    std::to_array<NamedStage>({{Stage::cold_polish, "cold_polish"},
                               {Stage::start, "start"},
                               {Stage::iterate, "iterate"},
                               {Stage::polish, "polish"},
                               {Stage::polish_optimum, "polish_optimum"}});

/// Version 1 has a place in this list, as the first number of "engine".
std::string_view stage_of_version_1(Archive& archive) {
  constexpr auto names = std::to_array<std::string_view>(
      {"cold_polish", "start", "iterate", "polish", "polish_optimum"});
  Index place = 0;
  archive.scalars("engine", place);
  return place >= 0 && place < std::ssize(names) ? names[place] : "unknown";
}

}  // namespace

void archive_stage(Archive& archive, Stage& stage) {
  std::string name(std::ranges::find(named_stages, stage, &NamedStage::stage)->name);
  if (archive.version() == 1) {
    name = stage_of_version_1(archive);
  } else {
    archive.list("stage", name);
  }
  const auto* const found = std::ranges::find(named_stages, name, &NamedStage::name);
  if (found == named_stages.end()) throw UnfitState("there is no stage '" + name + "'");
  stage = found->stage;
}

}  // namespace cleave

#include "engine/reporter.hpp"

#include <fmt/core.h>

#include "engine/solution.hpp"
#include "problem/parts.hpp"

namespace cleave {

Reporter::Reporter(const Problem& problem, StandardForm& form, const Options& options,
                   const Stopwatch& stopwatch)
    : problem_(problem),
      form_(form),
      options_(options),
      stopwatch_(stopwatch),
      is_watched_(form.communicator().any(options.on_iteration != nullptr)) {}

void Reporter::say(Severity severity, std::string_view text) {
  if (options_.on_message && !text.empty())
    form_.error.attempt([&] { options_.on_message(severity, text); });
}

void Reporter::note_progress(Index iterations, const Quality& quality) {
  history_.push_back({iterations, earlier_seconds_ + stopwatch_.seconds(), quality});
  if (options_.on_progress) form_.error.attempt([&] { options_.on_progress(history_.back()); });
}

bool Reporter::report(Index iterations, const Quality& quality, const ConvergenceCheck& check) {
  note_progress(iterations, quality);
  const Progress& progress = history_.back();
  Decision decision = Decision::go_on;
  form_.error.attempt([&] {
    if (!options_.on_iteration) return;
    decision = options_.on_iteration(
        {progress, [&](std::string_view name) { return block_named(name, check.best()); }});
  });
  form_.error.throw_everywhere(form_.communicator());
  return is_watched_ && form_.communicator().any(decision == Decision::stop);
}

Array<double> Reporter::block_named(std::string_view name, const Point& point) const {
  const auto block = std::ranges::find(parts_of(problem_).blocks, name, &ProblemBlock::name);
  if (block == parts_of(problem_).blocks.end())
    throw InputError(fmt::format("this rank has no block '{}'", name));
  return block_of(point, form_.layout.blocks[block - parts_of(problem_).blocks.begin()]);
}

void Reporter::archive(Archive& archive) {
  archive_history(archive.store(), "history", history_);
  if (archive.is_reading() && !history_.empty()) earlier_seconds_ = history_.back().seconds;
}

}  // namespace cleave

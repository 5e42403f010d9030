#include "models/regression/finish/finisher.hpp"

#include <array>
#include <utility>

#include "models/regression/check/separation.hpp"
#include "models/regression/finish/barrier/barrier_finish.hpp"
#include "models/regression/finish/kinked/whole_finish.hpp"

namespace cleave::regression {

using MakeFinish = std::unique_ptr<Finish>(const FinishContext&);
// NOLINTBEGIN(readability-redundant-declaration): only a unity build has seen them.
MakeFinish make_newton_finish, make_kinked_finish;
// NOLINTEND(readability-redundant-declaration)

namespace {

struct FinishEntry {
  std::string_view name;  ///< In checkpoints.
  bool (*suits)(const RegressionView&);
  MakeFinish* make;
  /// Cells that dwarf their column can hold back every step. The finish then gets only this many,
  /// about four times what it needs on other data.
  Index hurried_steps;
};

/// The first that suits is taken.
constexpr auto finish_table = std::to_array<FinishEntry>({
    {"newton", [](const RegressionView& view) { return view.model.is_smooth; }, make_newton_finish,
     40},
    {"whole", [](const RegressionView& view) { return view.model.solves_whole; }, make_whole_finish,
     150},
    {"kink", [](const RegressionView&) { return true; }, make_kinked_finish, 150},
});

class RegressionFinisher final : public Finisher {
 public:
  RegressionFinisher(RegressionCheck& check, const FinishContext& context, bool may_start_cold)
      : check_(check),
        view_(context.view),
        entry_(*std::ranges::find_if(finish_table,
                                     [&](const FinishEntry& entry) { return entry.suits(view_); })),
        usual_(entry_.make(context)),
        barrier_(view_, check.proof(), context.tolerance),
        may_start_cold_(may_start_cold) {}

  [[nodiscard]] std::string_view name() const override { return entry_.name; }
  [[nodiscard]] bool starts_cold() const override {
    return may_start_cold_ && usual_->starts_cold();
  }
  [[nodiscard]] std::optional<Quality> progress() const override { return usual_->progress(); }
  bool takes_over() override { return barrier_.take_over(); }

  Outcome attempt(const Occasion& occasion, const Budget& budget) override {
    // If the usual finish had nothing more to give, being asked again means that it has failed.
    const bool has_just_failed = std::exchange(has_usual_ended_, false);
    if (has_just_failed) barrier_.note_usual_failure();
    Finish::Outcome outcome;
    if (!occasion.is_optimal && barrier_.is_due(occasion.iterations)) {
      outcome = barrier_.follow_path(steps_of("barrier", budget));
    } else if (!has_just_failed) {
      outcome = attempt_usual(occasion, budget);
    }
    if (outcome.candidate) candidate_ = std::make_unique<Candidate>(std::move(*outcome.candidate));
    return {outcome.candidate ? &candidate_->point : nullptr, std::move(outcome.note),
            std::move(outcome.last_word), outcome.can_refine};
  }

  Assessment confirm(Index iterations) override {
    return check_.confirm(std::move(*std::exchange(candidate_, {})), iterations);
  }

  void archive(Archive& archive) override {
    usual_->archive(archive);
    barrier_.archive(archive);
  }

 private:
  Finish::Outcome attempt_usual(const Occasion& occasion, const Budget& budget) {
    const bool is_hurried = view_.model.given.has_dwarfing_cells && barrier_.can_follow_path();
    Index steps = 0;
    Finish::Outcome outcome = usual_->attempt(occasion, [&](std::string_view phase) {
      return (!is_hurried || ++steps <= entry_.hurried_steps) && budget(phase);
    });
    if (!outcome.candidate) return outcome;
    std::vector<Index>& separating = view_.model.findings->separating;
    separating.clear();
    if (outcome.drift) {
      const GivenProblem& given = check_.proof().problem();
      separating = separating_features(given, given.direction_from_engine(*outcome.drift));
    }
    has_usual_ended_ = !std::exchange(outcome.can_refine, true);
    return outcome;
  }

  RegressionCheck& check_;
  const RegressionView& view_;
  const FinishEntry& entry_;
  std::unique_ptr<Finish> usual_;
  BarrierFinish barrier_;
  bool may_start_cold_;
  bool has_usual_ended_ = false;
  std::unique_ptr<Candidate> candidate_;  ///< From an attempt until it is confirmed.
};

}  // namespace

std::unique_ptr<Finisher> make_finisher(RegressionCheck& check, const FinishContext& context,
                                        bool may_start_cold) {
  return std::make_unique<RegressionFinisher>(check, context, may_start_cold);
}

}  // namespace cleave::regression

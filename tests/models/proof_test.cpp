#include <cstdlib>

#include "linalg/normal_solver.hpp"
#include "models/hostile.hpp"
#include "models/witness.hpp"
#include "support/named_solver.hpp"

// Tries to break the proof of `optimal`. CLEAVE_PROOF_CASES=FIRST,COUNT chooses the seeds.

namespace cleave {
namespace {

struct Tally {
  int cases = 0;
  int polished = 0;        ///< The others need not finish.
  int unfinished = 0;      ///< Of those.
  int beyond_doubles = 0;  ///< Of those: the witness itself is not optimal once it is rounded.
  int weak_witnesses = 0;
};

std::pair<unsigned, unsigned> chosen_seeds(unsigned usual_count) {
  const char* text = std::getenv("CLEAVE_PROOF_CASES");  // NOLINT(concurrency-mt-unsafe)
  // Each number of ranks has seeds of its own.
  if (text == nullptr) return {1'000'000 * world().size(), usual_count};
  char* rest = nullptr;
  const unsigned first = std::strtoul(text, &rest, 10);
  return {first, *rest == ',' ? std::strtoul(rest + 1, nullptr, 10) : 1};
}

void judge(const HostileCase& trial, const Fit& fit, Tally& tally) {
  const witness::Measure ours = witness::measure(trial.table, trial.model, fit);
  const witness::Witness best = witness::find(trial.table, trial.model);
  const double tolerance = trial.options.tolerance;
  // A classifier's objective counts as 0 once its lightest row is fitted to within rounding.
  const double lightest = trial.table.weights.empty() ? 1 : std::ranges::min(trial.table.weights);
  const double nothing = is_classifier(trial.model.loss) ? 1e-11 * lightest : 0;
  const double most = (1 + tolerance) * best.objective + nothing;
  const Summary& summary = fit.summary;
  const std::string facts =
      fmt::format("{}: {} after {} at {} with gap {:.1e}, witness {}", trial.description,
                  to_string(summary.status), summary.iterations, ours.objective,
                  summary.quality.gap, best.objective);

  ++tally.cases;
  tally.polished += trial.options.polish ? 1 : 0;
  tally.weak_witnesses += best.objective > (1 + tolerance) * ours.objective + nothing ? 1 : 0;
  EXPECT_NEAR(summary.quality.objective, ours.objective,
              tolerance * ours.objective + nothing + (ours.objective - ours.forgiven))
      << facts;
  if (summary.status == Status::optimal) {
    EXPECT_LE(ours.forgiven, most) << facts;
  } else if (summary.status == Status::unbounded) {
    EXPECT_TRUE(ours.separates) << facts;
  } else {
    EXPECT_LE(ours.forgiven * (1 - 1.01 * summary.quality.gap), most) << facts;
    if (!trial.options.polish) return;
    const bool is_beyond_doubles =
        !(witness::measure(trial.table, trial.model, best.rounded).forgiven <= most);
    ++tally.unfinished;
    tally.beyond_doubles += is_beyond_doubles ? 1 : 0;
    fmt::print("unfinished{}: {}\n", is_beyond_doubles ? ", beyond doubles" : "", facts);
  }
}

Fit fit_of(HostileCase& trial, bool is_logged) {
  if (is_logged) {
    trial.options.on_message = [](Severity, std::string_view text) { fmt::print("{}\n", text); };
    trial.options.on_progress = [](const Progress& p) {
      fmt::print("{} {} {}\n", p.iteration, p.quality.objective, p.quality.gap);
    };
  }
  return Regression(trial.table.share(trial.split, trial.storage)).fit(trial.model, trial.options);
}

void expect_finished(const Tally& tally, double unfinished_share) {
  fmt::print(
      "{} cases, {} with the polish: {} unfinished, {} of them beyond doubles; {} weak witnesses\n",
      tally.cases, tally.polished, tally.unfinished, tally.beyond_doubles, tally.weak_witnesses);
  // A short run has its luck, hence the constants.
  EXPECT_LE(tally.unfinished, unfinished_share * tally.polished + 2);
  EXPECT_LE(tally.weak_witnesses, 0.005 * tally.cases + 2);
}

TEST(Proof, NoHostileDataIsFalselyOptimalAndNearlyAllFinishes) {
  const auto [first, count] = chosen_seeds(world().size() == 1 ? 250 : 80);
  Tally tally;
  for (unsigned seed = first; seed < first + count; ++seed) {
    HostileCase trial(seed);
    const Fit fit = fit_of(trial, count == 1);
    if (world().is_root()) judge(trial, fit, tally);
  }
  if (world().is_root()) expect_finished(tally, 0.005);
}

// Two columns differ only by 1e-23 in one row, which the optimum therefore fits exactly.
TEST(Proof, ARowThatOnlyATinyCellFreesDoesNotBalanceTheOthers) {
  HostileCase trial(506'269);
  ASSERT_TRUE(trial.description.ends_with("near copy 0.0e+00; tiny cell -1.5e-23"));
  const Fit fit = fit_of(trial, false);
  Tally tally;
  if (world().is_root()) judge(trial, fit, tally);
}

TEST(Proof, NoBackEndIsFalselyOptimalOnHostileDataWithFactors) {
  std::vector<std::string_view> names;
  for (const linalg::BackEnd* back_end : linalg::back_ends()) names.push_back(back_end->name);
  std::erase(names, "whitened-cholesky");  // It takes no factors, and the test above runs it.
  const auto [first, count] = chosen_seeds(world().size() == 1 ? 36 : 12);
  Tally tally;
  for (unsigned seed = first; seed < first + count; ++seed) {
    HostileCase trial(seed, true);
    const NamedSolver solver(names[seed % names.size()]);
    trial.description += fmt::format("; {}", names[seed % names.size()]);
    const Fit fit = fit_of(trial, count == 1);
    if (world().is_root()) judge(trial, fit, tally);
  }
  // These fits have no barrier finish, so many rightly end with no proof. Enough must claim one for
  // the test to mean something.
  if (world().is_root()) expect_finished(tally, 0.7);
}

}  // namespace
}  // namespace cleave

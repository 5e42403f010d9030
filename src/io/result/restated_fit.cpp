#include "io/result/restated_fit.hpp"

#include <algorithm>

#include "io/data/readers.hpp"
#include "io/result/effects.hpp"
#include "io/text/booleans.hpp"
#include "io/text/level_finder.hpp"

namespace cleave::io {
namespace {

/// What each level that was `found` adds to the fit. Takes the `known` ones out of `effects`.
std::vector<double> level_effects(const Category& known, const Category& found, Effects& effects,
                                  const UnseenLevel& on_unseen) {
  std::vector<double> of_level = {0};
  for (const std::string& level : std::span(known.levels).subspan(1))
    of_level.push_back(effects.take(indicator_name(known.column, level)));
  const LevelFinder finder(known.levels);
  std::vector<double> added;
  for (const std::string& level : found.levels) {
    const std::optional<Index> position = finder.find(level);
    if (!position && on_unseen) on_unseen(found.column, level);
    added.push_back(position ? of_level[*position] : 0);
  }
  return added;
}

}  // namespace

void restate_in_levels(Fit& fit, std::span<const Category> categories,
                       const UnseenLevel& on_unseen) {
  if (categories.empty() || std::ranges::equal(fit.categories, categories)) return;
  Effects effects(fit);
  std::vector<std::string> names;
  std::vector<double> coefficients;
  for (const Category& found : categories) {
    const auto known = std::ranges::find(fit.categories, found.column, &Category::column);
    std::vector<double> added;
    if (known != fit.categories.end()) {
      if (*known == found) continue;
      added = level_effects(*known, found, effects, on_unseen);
      *known = found;
    } else if (effects.contains(found.column) &&
               std::ranges::all_of(found.levels, [](const std::string& level) {
                 return plain_truth(level).has_value();
               })) {
      // The fit's file had 1 and 0 for these.
      const double effect = effects.take(found.column);
      for (const std::string& level : found.levels) {
        added.push_back(plain_truth(level) == true ? effect : 0);
      }
    } else {
      continue;
    }
    fit.intercept += added.front();
    for (std::size_t k = 1; k < added.size(); ++k) {
      names.push_back(indicator_name(found.column, found.levels[k]));
      coefficients.push_back(added[k] - added.front());
    }
  }
  if (names.empty() && effects.is_whole()) return;
  for (const std::string& name : fit.feature_names) {
    if (!effects.contains(name)) continue;
    names.push_back(name);
    coefficients.push_back(effects.take(name));
  }
  fit.feature_names = std::move(names);
  fit.coefficients = std::move(coefficients);
  fit.redundant_columns.clear();
}

}  // namespace cleave::io

#include "io/result/restated_fit.hpp"

#include <algorithm>
#include <unordered_map>

#include "io/data/readers.hpp"
#include "io/text/booleans.hpp"
#include "io/text/spelling.hpp"

namespace cleave::io {
namespace {

using Effects = std::unordered_map<std::string, double>;

double take_effect(Effects& effects, const std::string& name) {
  const auto effect = effects.extract(name);
  return effect ? effect.mapped() : 0;
}

/// What each level that was `found` adds to the fit. Takes the `known` ones out of `effects`.
std::vector<double> level_effects(const Category& known, const Category& found, Effects& effects,
                                  const UnseenLevel& on_unseen) {
  Effects of_level = {{level_of(known.levels.front()), 0}};
  for (const std::string& level : std::span(known.levels).subspan(1)) {
    of_level[level_of(level)] = take_effect(effects, indicator_name(known.column, level));
  }
  std::vector<double> added;
  for (const std::string& level : found.levels) {
    if (const auto exact = of_level.find(level_of(level)); exact != of_level.end()) {
      added.push_back(exact->second);
    } else if (const auto same = find_same_truth(known.levels, level)) {
      added.push_back(of_level.at(level_of(known.levels[*same])));
    } else {
      if (on_unseen) on_unseen(found.column, level);
      added.push_back(0);
    }
  }
  return added;
}

}  // namespace

void restate_in_levels(Fit& fit, std::span<const Category> categories,
                       const UnseenLevel& on_unseen) {
  Effects effects;
  for (std::size_t j = 0; j < fit.coefficients.size(); ++j) {
    effects[fit.feature_names[j]] = fit.coefficients[j];
  }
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
      const double effect = take_effect(effects, found.column);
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
  if (names.empty() && effects.size() == fit.coefficients.size()) return;
  for (const std::string& name : fit.feature_names) {
    if (!effects.contains(name)) continue;
    names.push_back(name);
    coefficients.push_back(effects.at(name));
  }
  fit.feature_names = std::move(names);
  fit.coefficients = std::move(coefficients);
  fit.redundant_columns.clear();
}

}  // namespace cleave::io

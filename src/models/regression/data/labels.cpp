#include "models/regression/data/labels.hpp"

#include <fmt/format.h>

#include <cmath>
#include <set>

namespace cleave {
namespace {

constexpr std::size_t labels_listed = 10;

/// The least few different values, and one more if there are more.
std::vector<double> least_values(ConstSpan values) {
  std::set<double> least;
  for (const double value : values) {
    // Adding 0 turns -0 into 0.
    if (least.insert(value + 0.0).second && least.size() > labels_listed + 1)
      least.erase(std::prev(least.end()));
  }
  return {least.begin(), least.end()};
}

std::string label_of(const RegressionData& data, double value) {
  const bool is_code =
      value >= 0 && value < static_cast<double>(data.labels.size()) && value == std::floor(value);
  return is_code ? data.labels[static_cast<std::size_t>(value)] : fmt::to_string(value);
}

}  // namespace

Classes find_classes(const RegressionData& data, Loss loss) {
  const std::vector<double> values =
      least_values(data.communicator.concatenate<double>(least_values(data.target)));
  Classes classes;
  for (const double value : values) classes.labels.push_back(label_of(data, value));
  if (values.size() != 2) {
    const bool has_more = values.size() > labels_listed;
    if (has_more) classes.labels.pop_back();
    throw InputError(fmt::format("the {} loss needs two labels, but the target has {}{}{}: '{}'{}",
                                 to_string(loss), has_more ? "over " : "", classes.labels.size(),
                                 data.is_kept.empty() ? "" : " in the rows whose weight is not 0",
                                 fmt::join(classes.labels, "', '"), has_more ? ", ..." : ""));
  }
  classes.signs.resize(data.target.size());
  std::ranges::transform(data.target, classes.signs.begin(),
                         [&](double value) { return value == values[1] ? 1 : -1; });
  return classes;
}

}  // namespace cleave

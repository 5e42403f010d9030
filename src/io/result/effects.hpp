#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "cleave/regression.hpp"
#include "io/text/dictionary.hpp"

namespace cleave::io {

/// A fit's coefficients by name, each of which can be taken out once.
class Effects {
 public:
  explicit Effects(const Fit& fit) : names_(std::ssize(fit.feature_names)) {
    for (std::size_t j = 0; j < std::min(fit.coefficients.size(), fit.feature_names.size()); ++j) {
      if (names_.add(fit.feature_names[j]).second) values_.emplace_back(fit.coefficients[j]);
    }
  }

  [[nodiscard]] bool contains(std::string_view name) const {
    const std::optional<Index> code = names_.find(name);
    return code && values_[*code];
  }
  [[nodiscard]] bool is_whole() const {
    return std::ranges::all_of(values_, &std::optional<double>::has_value);
  }

  /// 0 if it is not there.
  double take(std::string_view name) {
    const std::optional<Index> code = names_.find(name);
    return code ? std::exchange(values_[*code], std::nullopt).value_or(0) : 0;
  }

 private:
  Dictionary names_;
  std::vector<std::optional<double>> values_;
};

}  // namespace cleave::io

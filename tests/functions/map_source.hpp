#pragma once

#include <map>
#include <optional>
#include <set>
#include <string_view>
#include <utility>
#include <variant>

#include "functions/catalogue.hpp"
#include "functions/vectors.hpp"

namespace cleave::functions {

using ParameterMap = std::map<std::string_view, std::variant<double, Numbers, Matrix>>;

/// Parameters held in memory, which notes the names asked for.
class MapSource final : public ParameterSource {
 public:
  explicit MapSource(ParameterMap values, std::optional<Range> piece = {})
      : values_(std::move(values)), piece_(piece) {}

  [[nodiscard]] std::optional<Parameter> per_coordinate(std::string_view name) const override {
    const std::optional<Numbers> all = vector(name);
    if (!all) return scalar(name);
    if (!piece_) return *all;
    return Numbers(all->begin() + piece_->begin, all->begin() + piece_->end);
  }
  [[nodiscard]] std::optional<double> scalar(std::string_view name) const override {
    return find<double>(name);
  }
  [[nodiscard]] std::optional<Index> integer(std::string_view name) const override {
    return scalar(name);
  }
  [[nodiscard]] std::optional<Numbers> vector(std::string_view name) const override {
    return find<Numbers>(name);
  }
  [[nodiscard]] std::optional<Matrix> matrix(std::string_view name) const override {
    return find<Matrix>(name);
  }

  [[nodiscard]] const std::set<std::string_view>& asked() const { return asked_; }

 private:
  template <class T>
  [[nodiscard]] std::optional<T> find(std::string_view name) const {
    asked_.insert(name);
    const auto found = values_.find(name);
    if (found == values_.end() || !std::holds_alternative<T>(found->second)) return {};
    return std::get<T>(found->second);
  }

  ParameterMap values_;
  std::optional<Range> piece_;
  mutable std::set<std::string_view> asked_;
};

}  // namespace cleave::functions

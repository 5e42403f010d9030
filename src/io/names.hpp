#pragma once

#include <array>
#include <optional>
#include <string_view>

#include "cleave/regression.hpp"

namespace cleave::io {

// The values that flags and files spell out, each by its `to_string`.
inline constexpr std::array all_methods = {Method::automatic,  Method::parpd,      Method::padmm,
                                           Method::scvx_parpd, Method::scvx_padmm, Method::halpern};
inline constexpr std::array all_schedules = {Schedule::v1, Schedule::v2};
inline constexpr std::array all_final_steps = {FinalStep::proximal, FinalStep::averaging};
inline constexpr std::array all_splits = {Split::rows, Split::columns, Split::consensus};
inline constexpr std::array all_statuses = {
    Status::optimal,         Status::iteration_limit, Status::time_limit, Status::interrupted,
    Status::numerical_error, Status::infeasible,      Status::unbounded};

inline constexpr std::array<std::pair<const char*, Breakdown::Spread Breakdown::*>, 3>
    all_activities = {{{"kernels", &Breakdown::kernels},
                       {"waiting", &Breakdown::waiting},
                       {"other", &Breakdown::other}}};

template <class Values, class Enum = Values::value_type>
[[nodiscard]] std::optional<Enum> from_name(const Values& values, std::string_view name) {
  for (const Enum value : values) {
    if (to_string(value) == name) return value;
  }
  return std::nullopt;
}

}  // namespace cleave::io

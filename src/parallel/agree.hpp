#pragma once

#include <exception>
#include <optional>
#include <type_traits>
#include <utility>

#include "parallel/communicator.hpp"

namespace cleave {

/// Holds a rank's first error until all ranks can throw it together.
class DeferredError {
 public:
  /// Runs work that is not collective, unless an error is held already.
  template <class Work>
  void attempt(Work&& work) noexcept {
    if (error_) return;
    try {
      std::forward<Work>(work)();
    } catch (...) {
      error_ = std::current_exception();
    }
  }

  [[nodiscard]] bool is_held() const { return error_ != nullptr; }

  /// Collective. If any rank holds an error, all throw that of the lowest such rank: an InputError
  /// as such, anything else as an Error.
  void throw_everywhere(const Communicator& communicator) const;

 private:
  std::exception_ptr error_;
};

/// Collective. Runs work that is not collective and returns its result, or throws on every rank if
/// it threw on any.
template <class Work>
auto agree(const Communicator& communicator, Work&& work) {
  DeferredError error;
  if constexpr (std::is_void_v<std::invoke_result_t<Work>>) {
    error.attempt(std::forward<Work>(work));
    error.throw_everywhere(communicator);
  } else {
    std::optional<std::invoke_result_t<Work>> result;
    error.attempt([&] { result.emplace(std::forward<Work>(work)()); });
    error.throw_everywhere(communicator);
    return std::move(*result);  // NOLINT(bugprone-unchecked-optional-access): set, or thrown.
  }
}

}  // namespace cleave

#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "linalg/normal_solver.hpp"

namespace cleave::regression {

/// The NormalSolver for all rows and columns of a design that is split by rows. It is chosen and
/// made at the first use, and its users take turns, so each factorises before it solves. Calls are
/// collective.
class WholeSolver {
 public:
  WholeSolver(operators::Design design, Space columns, std::vector<double> squares,
              std::optional<linalg::Whitener> whitener = {})
      : design_(std::move(design)),
        columns_(std::move(columns)),
        squares_(std::move(squares)),
        whitener_(std::move(whitener)) {}
  WholeSolver(const WholeSolver&) = delete;
  WholeSolver& operator=(const WholeSolver&) = delete;

  [[nodiscard]] const operators::Design& design() const { return design_; }
  [[nodiscard]] const Space& columns() const { return columns_; }
  /// As in NormalSystem.
  [[nodiscard]] const std::vector<double>& squares() const { return squares_; }
  /// From the next factorisation on, this column's unknown is held at 0. Not collective.
  void hold(Index column) { squares_[column] = 0; }

  [[nodiscard]] const linalg::BackEnd& back_end() {
    if (back_end_ == nullptr) back_end_ = linalg::choose_back_end(system()).back_end;
    return *back_end_;
  }
  [[nodiscard]] linalg::NormalSolver& shared() {
    if (!solver_) solver_ = make_own();
    return *solver_;
  }
  /// For a user that keeps its factor. It must not be used once this is gone.
  [[nodiscard]] std::unique_ptr<linalg::NormalSolver> make_own() {
    return back_end().make(system());
  }

 private:
  [[nodiscard]] linalg::NormalSystem system() const {
    return {design_, columns_, squares_, whitener_ ? &*whitener_ : nullptr};
  }

  operators::Design design_;
  Space columns_;
  std::vector<double> squares_;
  std::optional<linalg::Whitener> whitener_;
  const linalg::BackEnd* back_end_ = nullptr;
  std::unique_ptr<linalg::NormalSolver> solver_;
};

}  // namespace cleave::regression

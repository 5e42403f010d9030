#pragma once

#include "models/table.hpp"

/// A judge of fits that shares no code with the solver, and computes with 300 digits.
namespace cleave::witness {

struct Measure {
  double objective;
  /// Without the residuals of a regression that are 0 to within rounding, as the manual allows.
  double forgiven;
  bool separates;  ///< Whether a classifier has every margin above 0.
};

[[nodiscard]] Measure measure(const Table& table, const Model& model, const Fit& fit);

struct Witness {
  double objective;  ///< At the best point found, so the optimum is no higher.
  Fit rounded;       ///< That point in doubles.
};

/// By a textbook primal-dual interior-point method, started further out than any optimum can lie.
[[nodiscard]] Witness find(const Table& table, const Model& model);

}  // namespace cleave::witness

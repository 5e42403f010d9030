#pragma once

#include <optional>
#include <vector>

#include "cleave/matrix.hpp"
#include "parallel/communicator.hpp"

namespace cleave::models {

enum class Noise {
  student,  ///< Student's t with three degrees of freedom.
  laplace,
  gaussian,
  /// The target is the sign of B y + noise, which is 1 with the chance 1 / (1 + exp(-B y / scale)).
  logistic,
};

/// Random data c = B y + noise_scale e, where the entries of B and y are standard Gaussian.
struct Recipe {
  Index rows = 0;
  Index columns = 0;
  Index seed = 0;
  /// How many entries of y are not zero; all if unset.
  std::optional<Index> support;
  /// The chance that an entry of B is not zero. B is dense if unset.
  std::optional<double> density;
  /// Columns i and j of a dense B have this correlation, to the power |i - j|.
  double correlation = 0;
  /// Scales each column of B to norm 1.
  bool unit_columns = false;
  Noise noise = Noise::student;
  double noise_scale = 1;

  /// Throws InputError, naming the field, its value and the rule that it breaks.
  void check() const;
};

/// Consecutive rows of B and c.
struct Sample {
  Matrix features;
  Array<double> target;
};

/// The data of a recipe, drawn on demand. No bit of it depends on who draws which rows.
class SyntheticData {
 public:
  /// Collective.
  SyntheticData(const Communicator& communicator, const Recipe& recipe);

  [[nodiscard]] const Recipe& recipe() const { return recipe_; }
  [[nodiscard]] const std::vector<double>& true_coefficients() const { return coefficients_; }

  /// How many rows to draw at once, for a few megabytes of memory.
  [[nodiscard]] Index batch_rows() const;
  /// The stored entries of a sparse B in these rows.
  [[nodiscard]] Index count_nonzeros(Range rows) const;
  [[nodiscard]] Sample draw(Range rows) const;

 private:
  [[nodiscard]] Matrix draw_unscaled(Range rows) const;
  [[nodiscard]] std::vector<double> column_norms(const Communicator& communicator) const;

  Recipe recipe_;
  std::vector<double> coefficients_;
  /// Empty unless the columns are scaled.
  std::vector<double> norms_;
};

}  // namespace cleave::models

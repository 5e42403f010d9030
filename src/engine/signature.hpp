#pragma once

#include <map>
#include <string>

#include "problem/scaled_problem.hpp"
#include "state/archive.hpp"

namespace cleave {

/// The choices that two runs must have in common for one to take the other's state. Every call but
/// `difference_from` is collective.
struct Signature {
  static Signature of(const ScaledProblem& scaled, const GlobalOrder& order, std::string scheme,
                      std::string finish);

  /// Saves or restores. What version 1 does not tell is left as it is.
  void archive(Archive& archive);
  /// The first choice that differs, as a noun for the log; empty if none does.
  [[nodiscard]] std::string_view difference_from(const Signature& other) const;

  std::string scheme;
  std::string finish;  ///< The polish; empty if there is none.
  Index rows = 0;
  std::map<Index, Index> block_sizes;  ///< As in GlobalOrder.
  bool has_lead = false;
  bool rows_are_diagonal = false;
  bool columns_are_diagonal = false;
  /// The mean logarithms of the metrics' diagonals, to which a stored norm and weight belong.
  double row_scale = 0;
  double column_scale = 0;
};

/// Collective. Equal for two runs if each rank holds as much in one as in the other.
[[nodiscard]] Index hash_of_shares(const StandardForm& form);

}  // namespace cleave

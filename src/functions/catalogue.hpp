#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "cleave/function.hpp"
#include "cleave/matrix.hpp"

namespace cleave::functions {

/// The parameters of one block, by name. A call returns nothing if the name is absent, and throws
/// InputError if what it names is of another kind.
class ParameterSource {
 public:
  virtual ~ParameterSource() = default;

  /// One number, or one for each coordinate. For a piece of a block, those of the piece.
  [[nodiscard]] virtual std::optional<Parameter> per_coordinate(std::string_view name) const = 0;
  [[nodiscard]] virtual std::optional<double> scalar(std::string_view name) const = 0;
  [[nodiscard]] virtual std::optional<Index> integer(std::string_view name) const = 0;
  /// A whole vector, whose length need not be the block's.
  [[nodiscard]] virtual std::optional<std::vector<double>> vector(std::string_view name) const = 0;
  [[nodiscard]] virtual std::optional<Matrix> matrix(std::string_view name) const = 0;
};

/// A function that a problem file can name.
struct CatalogueEntry {
  std::string_view name;
  /// Whether a block may be cut into pieces, each with a function of its own.
  bool separable = false;
  std::vector<std::string_view> own_parameters;
  FunctionPtr (*make_plain)(const ParameterSource&) = nullptr;

  /// Every name that `make` may ask for: the function's own, and "linear".
  [[nodiscard]] std::vector<std::string_view> parameters() const;

  /// The function, plus linear.z if the source has "linear". Throws InputError if a required
  /// parameter is absent; the values are judged by the function's `check`.
  [[nodiscard]] FunctionPtr make(const ParameterSource& source) const;
};

/// Throws InputError, listing the names, if there is no such function.
const CatalogueEntry& find_function(std::string_view name);

/// All names, in alphabetical order.
std::vector<std::string_view> function_names();

}  // namespace cleave::functions

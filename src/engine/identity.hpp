#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include "state/archive.hpp"

namespace cleave {

/// A change of variables that a model has made, such as a shift of the origin. Under another one,
/// the same stored y is another point. Every call is collective.
class Frame {
 public:
  virtual ~Frame() = default;

  /// A noun for the log.
  [[nodiscard]] virtual std::string_view name() const = 0;
  virtual void save(Archive& archive) const = 0;
  /// Whether the stored frame differs from this one by more than rounding.
  [[nodiscard]] virtual bool differs_from_stored(Archive& archive) const = 0;
  /// Turns a y of the stored frame into the same point in this one.
  virtual void convert_stored(Archive& archive, Span y) const = 0;
};

/// What a model says about itself for the sake of checkpoints.
struct Identity {
  /// The numbers that define the model, the same on every rank. A checkpoint of others is refused.
  std::vector<double> parameters;
  std::string_view parameter_names = "problem";  ///< For that refusal: "... is of another".
  std::unique_ptr<Frame> frame;                  ///< Or none.
};

}  // namespace cleave

#pragma once

#include <fftw3-mpi.h>

#include <memory>

#include "models/imaging/strips.hpp"

namespace cleave::operators {

/// A two-dimensional transform of an image's strips and its inverse, both in place. Every call but
/// the accessors is collective.
///
/// Between several ranks the transform is left transposed, which saves half of the messages. A rank
/// then holds whole columns of it.
class Transform {
 public:
  enum class Kind {
    fourier,  ///< Complex, on the columns 0 to columns / 2. The others are their conjugates.
    cosine,
  };
  struct Frequency {
    Index row;
    Index column;
  };
  struct Place {
    int rank;
    Index position;
  };

  Transform(const Strips& strips, Kind kind);

  /// The frequencies on this rank. Each has a coefficient for every channel.
  [[nodiscard]] Index count() const { return lines_.size() * line_size_; }
  [[nodiscard]] Frequency frequency_at(Index position) const;
  /// Whether any rank has this coefficient.
  [[nodiscard]] bool holds(Frequency frequency) const { return frequency.column < kept_columns_; }
  [[nodiscard]] Place place_of(Frequency frequency) const;
  /// Where the Fourier transform of a real image has the conjugate.
  [[nodiscard]] Frequency opposite(Frequency frequency) const {
    return {(strips_.rows - frequency.row) % strips_.rows,
            (strips_.columns - frequency.column) % strips_.columns};
  }
  /// A complex coefficient is two numbers.
  [[nodiscard]] Span coefficients() { return buffer_; }

  /// Sets the coefficients. Those of the Fourier transform are unitary.
  void forward(ConstSpan image);
  /// Spoils the coefficients.
  void inverse(Span image);

 private:
  struct Destroy {
    void operator()(fftw_plan plan) const { fftw_destroy_plan(plan); }
  };
  using Plan = std::unique_ptr<fftw_plan_s, Destroy>;

  Strips strips_;
  bool is_transposed_;
  Index kept_columns_;
  Index padded_width_;  ///< Of a row of the image in the buffer.
  double scale_;        ///< Of each direction.
  Range lines_;         ///< The rows of the transform on this rank, or its columns.
  Index line_size_;
  Array<double> buffer_;
  Plan forward_;
  Plan inverse_;
};

}  // namespace cleave::operators

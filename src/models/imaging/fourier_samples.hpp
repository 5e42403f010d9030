#pragma once

#include "cleave/operator.hpp"
#include "models/imaging/transform.hpp"

namespace cleave::operators {

/// The real and the imaginary part of the unitary transform at each of the frequencies, for an
/// image that is whole on this rank.
OperatorPtr fourier_samples(Index rows, Index columns,
                            std::vector<Transform::Frequency> frequencies);

}  // namespace cleave::operators

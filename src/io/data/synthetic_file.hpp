#pragma once

#include <string>

#include "models/regression/synthetic.hpp"
#include "parallel/communicator.hpp"

namespace cleave::io {

/// Collective. Writes /X, /y and /true_coefficients. Each rank draws and writes its own rows, a
/// batch at a time.
void write_synthetic(const Communicator& communicator, const std::string& path,
                     const models::SyntheticData& data);

}  // namespace cleave::io

#pragma once

#include "cleave/function.hpp"

/// The built-in functions. Their parameters are checked when a problem is solved.
namespace cleave::functions {

/// 0: the block is free.
FunctionPtr zero();

/// sum_j l1_j |z_j| + l2_j z_j^2 / 2
FunctionPtr elastic_net(Parameter l1, Parameter l2);

/// sum_j weight_j max(tau z_j, (tau - 1) z_j), for 0 < tau < 1
FunctionPtr pinball(double tau, Parameter weight = 1.0);

}  // namespace cleave::functions

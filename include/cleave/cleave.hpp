#pragma once

#include "cleave/environment.hpp"
#include "cleave/regression.hpp"

#pragma once

#include "cleave/checkpoint.hpp"
#include "cleave/data_files.hpp"
#include "cleave/environment.hpp"
#include "cleave/fit_file.hpp"
#include "cleave/fit_path.hpp"
#include "cleave/functions.hpp"
#include "cleave/operators.hpp"
#include "cleave/prediction.hpp"
#include "cleave/regression.hpp"
#include "cleave/solve.hpp"

#ifdef CLEAVE_IMAGING
#include "cleave/imaging.hpp"
#endif

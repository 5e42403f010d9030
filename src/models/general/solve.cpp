#include "cleave/solve.hpp"

#include "engine/engine.hpp"

namespace cleave {

Result solve(const Problem& problem, const Options& options) {
  return run_engine(problem, {}, options).result;
}

Result solve(const Problem& problem, const Options& options, const Result& start) {
  return run_engine(problem, {}, options, &start).result;
}

}  // namespace cleave

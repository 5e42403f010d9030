#pragma once

#include <string>
#include <vector>

#include "cleave/options.hpp"
#include "io/problem/problem_file.hpp"

namespace cleave::io {

inline constexpr std::string_view solution_kind = "solve";

/// What is printed of a solved problem file.
struct SolutionRecord {
  struct Block {
    std::string name;
    Index size = 0;
    std::vector<double> first_values;
  };
  static constexpr Index blocks_shown = 20;
  static constexpr Index values_shown = 5;

  Summary summary;
  Index rows = 0;
  Index block_count = 0;
  Index variables = 0;
  std::vector<Block> first_blocks;
};

/// Collective.
[[nodiscard]] SolutionRecord record_solution(const ProblemFile& file, const Result& result);

/// Collective. Writes a result file; each rank writes its own part of the blocks and the
/// multiplier.
void write_solution(const std::string& path, const ProblemFile& file, const Result& result,
                    const Options& options);

/// Not collective. Throws InputError unless the file is the result of a problem file.
[[nodiscard]] SolutionRecord read_solution(const std::string& path);

/// Collective. This rank's part of a result, as a warm start. Blocks are matched by name.
[[nodiscard]] Result read_start(const std::string& path, const ProblemFile& file);

}  // namespace cleave::io

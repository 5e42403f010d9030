#pragma once

#include <string>
#include <vector>

#include "cleave/problem.hpp"
#include "parallel/communicator.hpp"

namespace cleave::io {

/// A block of a problem file, and the part of it that this rank stores in the result.
struct FileBlock {
  std::string name;
  Index size = 0;
  Range own;
};

struct ProblemFile {
  Problem problem;
  std::vector<FileBlock> blocks;  ///< All of the file's, in byte order of their names.
};

/// Collective. Gives each rank its part of the problem, and reads no more than that. With
/// `keep_blocks_whole`, no block is cut into smaller ones. A malformed file throws InputError on
/// every rank, with the HDF5 path.
[[nodiscard]] ProblemFile read_problem(const Communicator& communicator, const std::string& path,
                                       bool keep_blocks_whole);

}  // namespace cleave::io

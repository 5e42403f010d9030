#include "io/result/solution_file.hpp"

#include <fmt/core.h>

#include "io/hdf5/storage_check.hpp"
#include "io/result/result_file.hpp"
#include "parallel/agree.hpp"
#include "parallel/reordering.hpp"
#include "problem/parts.hpp"

namespace cleave::io {
namespace {

ConstSpan own_values(const FileBlock& block, const Result& result) {
  return block.own.empty() ? ConstSpan() : ConstSpan(result.blocks.at(block.name));
}

}  // namespace

SolutionRecord record_solution(const ProblemFile& file, const Result& result) {
  const Communicator communicator(file.problem.communicator());
  SolutionRecord record{result.summary, file.problem.rows(), std::ssize(file.blocks)};
  for (const FileBlock& block : file.blocks) {
    record.variables += block.size;
    if (std::ssize(record.first_blocks) == SolutionRecord::blocks_shown) continue;
    const Index shown = overlap(block.own, {0, SolutionRecord::values_shown}).size();
    record.first_blocks.push_back(
        {block.name, block.size, communicator.concatenate(own_values(block, result).first(shown))});
  }
  return record;
}

void write_solution(const std::string& path, const ProblemFile& file, const Result& result,
                    const Options& options) {
  const Communicator communicator(file.problem.communicator());
  hdf5::Output output(communicator, path);
  write_result_header(output, solution_kind, result.summary, options);
  output.set_attribute("/", "rho0", result.rho0);
  const Reordering rows(communicator, positions_in(result.multiplier_rows), file.problem.rows());
  output.write_joined<double>("/multiplier", rows.to_share(result.multiplier));
  for (const FileBlock& block : file.blocks) {
    output.write_joined("/blocks/" + block.name, own_values(block, result));
  }
  output.close();
}

SolutionRecord read_solution(const std::string& path) {
  const hdf5::Input result = open_result(path, solution_kind);
  const hdf5::Input blocks = result.at("blocks");
  SolutionRecord record{read_summary(result), result.at("multiplier").length()};
  for (const std::string& name : blocks.members()) {
    const hdf5::Input block = fully_written(blocks.at(name));
    ++record.block_count;
    record.variables += block.length();
    if (record.block_count > SolutionRecord::blocks_shown) continue;
    std::vector<double> values(std::min(block.length(), SolutionRecord::values_shown));
    block.read({0, std::ssize(values)}, Span(values));
    record.first_blocks.push_back({name, block.length(), values});
  }
  return record;
}

Result read_start(const std::string& path, const ProblemFile& file) {
  const Communicator communicator(file.problem.communicator());
  return agree(communicator, [&] {
    const hdf5::Input result = open_result(path, solution_kind);
    const auto read_part = [](const hdf5::Input& stored, Index length, Range part) {
      if (stored.length() != length)
        stored.refuse(
            fmt::format("has {} entries, but the problem needs {}", stored.length(), length));
      Array<double> values(part.size());
      if (!values.empty()) stored.read(part, Span(values));
      return values;
    };
    const Range rows = even_share(communicator, file.problem.rows());
    Result start{
        .multiplier = read_part(fully_written(result.at("multiplier")), file.problem.rows(), rows),
        .multiplier_rows = {rows},
        .rho0 = result.attribute<double>("rho0")};
    const hdf5::Input blocks = result.at("blocks");
    for (const ProblemBlock& held : parts_of(file.problem).blocks) {
      const auto block = std::ranges::lower_bound(file.blocks, held.name, {}, &FileBlock::name);
      if (!blocks.has(held.name) || held.size == 0) continue;
      start.blocks[held.name] = read_part(fully_written(blocks.at(held.name)), block->size,
                                          held.shared ? Range{0, held.size} : block->own);
    }
    return start;
  });
}

}  // namespace cleave::io

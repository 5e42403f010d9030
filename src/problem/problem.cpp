#include "cleave/problem.hpp"

#include <utility>

namespace cleave {

BlockId Problem::add_block(std::string name, FunctionPtr function, OperatorPtr op, Index row) {
  const BlockId block = add_block(std::move(name), std::move(function), op ? op->columns() : 0);
  add_operator(block, std::move(op), row);
  return block;
}

BlockId Problem::add_block(std::string name, FunctionPtr function, Index size) {
  blocks_.push_back({std::move(name), std::move(function), size});
  return blocks_.size() - 1;
}

BlockId Problem::add_shared_block(std::string name, FunctionPtr function, Index size) {
  const BlockId block = add_block(std::move(name), std::move(function), size);
  blocks_[block].shared = true;
  return block;
}

void Problem::add_operator(BlockId block, OperatorPtr op, Index row) {
  entries_.push_back({std::move(op), row, block});
}

void Problem::set_rhs(Parameter values, Range rows) {
  targets_.push_back({std::move(values), rows});
}

void Problem::set_rhs(const std::vector<double>& values, Index row) {
  set_rhs(values, Range{row, row + std::ssize(values)});
}

}  // namespace cleave

#include <fmt/core.h>

#include <limits>
#include <utility>

#include "cleave/operators.hpp"
#include "kernels/compress.hpp"

namespace cleave::operators {
namespace {

/// Stands in for an operator that could not be built, so that `solve` reports it on every rank.
class Malformed final : public Operator {
 public:
  Malformed(Index rows, Index columns, std::string cause)
      : Operator(rows, columns), cause_(std::move(cause)) {}

  void check() const override { throw InputError(cause_); }
  void apply(ConstSpan /*x*/, Span /*y*/) const override { check(); }
  void adjoint(ConstSpan /*u*/, Span /*x*/) const override { check(); }

 private:
  std::string cause_;
};

}  // namespace

OperatorPtr dense(const std::vector<std::vector<double>>& rows) {
  DenseMatrix entries{std::ssize(rows), rows.empty() ? 0 : std::ssize(rows.front()), {}};
  for (Index i = 0; i < entries.rows; ++i) {
    if (std::ssize(rows[i]) != entries.columns) {
      return std::make_shared<Malformed>(entries.rows, entries.columns,
                                         fmt::format("row {} has {} entries, but row 0 has {}", i,
                                                     rows[i].size(), entries.columns));
    }
    entries.values.insert(entries.values.end(), rows[i].begin(), rows[i].end());
  }
  return matrix(std::move(entries));
}

OperatorPtr sparse(Index rows, Index columns, const std::vector<Triplet>& entries) {
  const auto refuse = [&](const std::string& cause) {
    return std::make_shared<Malformed>(rows, columns,
                                       fmt::format("it is {} by {}, {}", rows, columns, cause));
  };
  if (std::min(rows, columns) < 0 ||
      std::max(rows, columns) > std::numeric_limits<std::int32_t>::max()) {
    return refuse("but each must be between 0 and 2^31 - 1");
  }
  for (const Triplet& entry : entries) {
    if (!Range{0, rows}.contains(entry.row) || !Range{0, columns}.contains(entry.column)) {
      return refuse(fmt::format("but has an entry at [{}, {}]", entry.row, entry.column));
    }
  }
  // Compressing along the shorter side keeps a narrow block of a tall problem small.
  return rows <= columns ? matrix(kernels::compress(Side::rows, rows, columns, entries))
                         : transposed(kernels::compress(Side::columns, columns, rows, entries));
}

}  // namespace cleave::operators

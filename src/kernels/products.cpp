#include "kernels/products.hpp"

#include <algorithm>
#include <array>

#include "kernels/panel.hpp"
#include "kernels/scatter.hpp"
#include "kernels/spans.hpp"
#include "parallel/activity.hpp"

namespace cleave::kernels {
namespace {

constexpr Index tallest_panel = 256;

void run_on(const Matrix& matrix, const PanelWork& work) {
  std::visit([&](const auto& stored) { run_panel(stored, work); }, matrix);
}

/// Two panels must fit in the second-level cache, and a panel must be worth a call of the step.
Index panel_height(const Matrix& matrix) {
  constexpr Index entries_per_panel = 4096;
  const Index row_length = entry_count(matrix) / std::max<Index>(row_count(matrix), 1) + 1;
  return std::clamp<Index>(entries_per_panel / row_length / 4 * 4, 4, tallest_panel);
}

}  // namespace

void multiply(const Matrix& matrix, ConstSpan x, Span y) {
  const Timed timed(Activity::kernels);
  run_on(matrix, {.dot_rows = {0, row_count(matrix)}, .x = x.data(), .dots = y.data()});
}

void multiply_transposed(const Matrix& matrix, ConstSpan u, Span x) {
  const Timed timed(Activity::kernels);
  run_on(matrix, {.add_rows = {0, row_count(matrix)}, .factors = u.data(), .sum = x.data()});
}

void sweep(const Matrix& matrix, ConstSpan x, const PanelStep& step, Span out, Index stride) {
  const Timed timed(Activity::kernels);
  const Index height = panel_height(matrix);
  std::array<std::array<double, tallest_panel>, 2> buffers;
  double* dots = buffers[0].data();
  double* factors = buffers[1].data();
  Range behind;
  Index count = 0;
  do {
    const Index panel = stride == 1 ? count++ : sampled_position(count++, stride);
    const Index begin = std::min(panel * height, row_count(matrix));
    const Range ahead = {begin, std::min(begin + height, row_count(matrix))};
    std::fill_n(dots, ahead.size(), 0.0);
    run_on(matrix, {ahead, x.data(), dots, behind, factors, out.data()});
    if (!ahead.empty()) step(ahead.begin, Span(dots, ahead.size()));
    std::swap(dots, factors);
    behind = ahead;
  } while (!behind.empty());
}

}  // namespace cleave::kernels

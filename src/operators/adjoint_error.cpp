#include "cleave/operators.hpp"
#include "kernels/scatter.hpp"
#include "kernels/spans.hpp"

namespace cleave::operators {

double adjoint_error(const Operator& op) {
  Index draws = 0;
  const auto draw = [&draws](Index count) {
    std::vector<double> values(count);
    for (double& value : values) value = scatter(draws++) - 0.5;
    return values;
  };
  double worst = 0;
  for (int trial = 0; trial < 3; ++trial) {
    const std::vector<double> x = draw(op.columns());
    const std::vector<double> u = draw(op.rows());
    std::vector<double> image(u.size(), 0.0);
    std::vector<double> back(x.size(), 0.0);
    op.apply(x, image);
    op.adjoint(u, back);
    const double difference = std::abs(dot(u, image) - dot(back, x));
    if (difference == 0) continue;
    const double error = difference / std::sqrt(dot(u, u) * dot(image, image));
    if (!(error <= worst)) worst = std::isnan(error) ? infinity : error;
  }
  return worst;
}

}  // namespace cleave::operators

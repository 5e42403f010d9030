#include "cleave/fit_path.hpp"

namespace cleave {

std::vector<Model> model_grid(const Model& base, const std::vector<double>& taus,
                              const std::vector<double>& l1s) {
  std::vector<Model> models;
  for (const double tau : taus.empty() ? std::vector{base.tau} : taus) {
    for (const double l1 : l1s.empty() ? std::vector{base.l1} : l1s) {
      Model& next = models.emplace_back(base);
      next.tau = tau;
      next.l1 = l1;
      next.check();
    }
  }
  return models;
}

}  // namespace cleave

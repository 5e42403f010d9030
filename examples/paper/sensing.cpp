#include "rivals.hpp"
#include "table.hpp"

namespace paper {
namespace {

Image scaled(Image image, double factor) {
  for (double& value : image.values) value *= factor;
  return image;
}

cleave::Restoration reconstruction(const Image& mask, ConstSpan samples) {
  cleave::Restoration restoration{.communicator = MPI_COMM_SELF,
                                  .task = cleave::ImageTask::reconstruct,
                                  .data = {mask.rows, mask.columns, 2, {}},
                                  .mask = mask};
  auto sample = samples.begin();
  for (const double is_known : mask.values) {
    for (int part = 0; part < 2; ++part)
      restoration.data.values.push_back(is_known != 0 ? *sample++ : 0);
  }
  return restoration;
}

/// The form of section 7.3: B stacks the differences on the samples, f is the total variation of
/// the first part and holds the second at the data, and g is 0.
cleave::Composite stacked(const cleave::Composite& variation, const cleave::OperatorPtr& sampling,
                          const Vector& samples) {
  const Index split = variation.b->rows();
  const cleave::FunctionPtr first = variation.f;
  const cleave::FunctionPtr second = cleave::functions::point(samples);
  const auto value = [=](ConstSpan x) {
    return first->value(x.first(split)) + second->value(x.subspan(split));
  };
  const auto prox = [=](cleave::Span x, double step) {
    first->prox(x.first(split), step);
    second->prox(x.subspan(split), step);
  };
  return {MPI_COMM_SELF, cleave::functions::custom(value, prox),
          cleave::operators::vertical_stack({variation.b, sampling}), cleave::functions::zero()};
}

}  // namespace

void run_sensing(const Image& clean, const std::filesystem::path& name) {
  // The paper's errors and PSNRs agree only for images of norm 1.
  const double size = norm(clean.values);
  const Image truth = scaled(clean, 1 / size);
  const Image mask = frequency_mask(clean, 0.25);
  const cleave::OperatorPtr sampling = cleave::fourier_samples(mask);
  const Vector samples = product(*sampling, truth.values);
  const cleave::Restoration restoration = reconstruction(mask, samples);
  const cleave::Composite variation = cleave::composite_of(restoration);

  constexpr double squared_norm = 8 + 1;
  const Trial trial{stacked(variation, sampling, samples), std::sqrt(squared_norm),
                    Vector(truth.values.size(), 0.0), table_iterations};
  Table table(name, truth, "psnr,objective,infeasibility,error", [&](const Image& answer) {
    return Vector{cleave::psnr(MPI_COMM_SELF, answer, truth),
                  variation.f->value(product(*variation.b, answer.values)),
                  distance(product(*sampling, answer.values), samples) / norm(samples),
                  distance(answer.values, truth.values)};
  });

  const auto zero_filled = [&] { return restore(restoration, {.max_iterations = 0}).image.values; };
  table.draw("damaged", scaled(table.add("input", zero_filled), size));
  const double mu = 2 * squared_norm;
  table.add_published(
      [&](const cleave::Options& options) { return solve(trial.problem, options).blocks.at("y"); },
      2 * squared_norm, 10 * squared_norm, mu / (4 * squared_norm));
  table.add("CP", [&] { return chambolle_pock(trial, 0.01); });
  table.add("Ls-CP", [&] { return chambolle_pock_with_line_search(trial, 0.01); });
  table.add("ADMM", [&] { return admm(trial, 20); });
  table.draw("restored",
             scaled(table.add("auto", [&] { return restored_by_auto(restoration); }), size));
}

}  // namespace paper

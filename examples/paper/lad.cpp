#include <algorithm>
#include <random>

#include "experiments.hpp"
#include "rivals.hpp"

namespace paper {
namespace {

constexpr Index lad_iterations = 1000;
constexpr double lad_kappa = 0.5;

/// The paper's shape, (2000, 700, 100), at any number of columns.
cleave::Dataset draw_instance(Index columns, double correlation) {
  const Index rows = columns * 20 / 7;
  std::mt19937_64 random(1);
  std::normal_distribution<double> normal;
  cleave::DenseMatrix b{rows, columns, Vector(rows * columns)};
  Vector squares(columns, 0.0);
  for (Index i = 0; i < rows; ++i) {
    double entry = normal(random);
    for (Index j = 0; j < columns; ++j) {
      b.row(i)[j] = entry;
      squares[j] += entry * entry;
      entry = correlation * entry + std::sqrt(1 - correlation * correlation) * normal(random);
    }
  }
  for (Index k = 0; k < rows * columns; ++k) b.values[k] /= std::sqrt(squares[k % columns]);

  Vector truth(columns, 0.0);
  std::generate_n(truth.begin(), columns / 7, [&] { return normal(random); });
  std::ranges::shuffle(truth, random);
  std::exponential_distribution<double> exponential;
  Vector c(rows);
  for (Index i = 0; i < rows; ++i) {
    const double rise = exponential(random);
    c[i] = dot(b.row(i), truth) + 0.01 * (rise - exponential(random));
  }
  return {.communicator = MPI_COMM_SELF, .features = std::move(b), .target = std::move(c)};
}

/// By the power method, with a margin for what that leaves.
double norm_of(const cleave::Operator& b) {
  Vector y(b.columns(), 1.0);
  for (int step = 0; step < 500; ++step)
    y = adjoint_product(b, product(b, combined(1 / norm(y), y, 0, y)));
  return 1.001 * std::sqrt(norm(y));
}

class Curves {
 public:
  Curves(const cleave::Dataset& data, const std::filesystem::path& name)
      : regression_(data),
        trial_{
            .problem = {MPI_COMM_SELF, cleave::functions::l1(1.0, data.target),
                        cleave::operators::matrix(data.features), cleave::functions::l1(lad_kappa)},
            .norm = norm_of(*cleave::operators::matrix(data.features)),
            .start = Vector(cleave::column_count(data.features), 0.0),
            .iterations = lad_iterations},
        optimum_(regression_.fit(model_, {.tolerance = 1e-12}).summary.quality.objective),
        file_(open_csv(name)) {}

  [[nodiscard]] double operator_norm() const { return trial_.norm; }

  void add_ours(const std::string& method, cleave::Options options) {
    Vector objectives;
    // Between two records, the point to return stays the same.
    const auto record = [&](const cleave::Progress& progress) {
      const double objective = progress.quality.objective;
      objectives.resize(progress.iteration,
                        objectives.empty() ? trial_.objective(trial_.start) : objectives.back());
      if (progress.iteration > 0) objectives.back() = objective;
    };
    // Watching every iteration would change when the polish is tried.
    if (options.polish && !options.as_published) {
      options.on_progress = record;
    } else {
      options.on_iteration = [&](const cleave::Iterate& iterate) {
        record(iterate.progress);
        return cleave::Decision::go_on;
      };
    }
    static_cast<void>(regression_.fit(model_, options));
    write(method, objectives);
  }

  void add_rival(const std::string& method, const std::function<Vector(const Trial&)>& run,
                 bool has_averages) {
    Vector at_last;
    Vector at_average;
    Vector average = trial_.start;
    Trial trial = trial_;
    trial.watch = [&](ConstSpan y) {
      at_last.push_back(trial_.objective(y));
      const double share = 1.0 / at_last.size();
      average = combined(1 - share, average, share, y);
      at_average.push_back(trial_.objective(average));
    };
    run(trial);
    write(method, at_last);
    if (has_averages) write("avg-" + method, at_average);
  }

 private:
  void write(const std::string& method, ConstSpan objectives) {
    file_ << method << ',' << optimum_;
    for (const double objective : objectives) file_ << ',' << objective;
    file_ << '\n' << std::flush;
  }

  cleave::Model model_{.l1 = lad_kappa, .intercept = false};
  cleave::Regression regression_;
  Trial trial_;
  double optimum_;
  std::ofstream file_;
};

}  // namespace

void run_lad(Index columns, double correlation, const std::filesystem::path& name) {
  using cleave::Method;
  Curves curves(draw_instance(columns, correlation), name);
  const double b = curves.operator_norm();
  curves.add_ours("PADMM", published(Method::padmm, lad_iterations, 5));
  curves.add_ours("ParPD", published(Method::parpd, lad_iterations, 5));
  curves.add_ours("scvx-PADMM", published(Method::scvx_padmm, lad_iterations, 1 / (4 * b * b)));
  curves.add_rival("CP", [&](const Trial& t) { return chambolle_pock(t, 1 / b); }, true);
  curves.add_rival("CP-0.01", [](const Trial& t) { return chambolle_pock(t, 0.01); }, true);
  curves.add_rival("ADMM-1", [](const Trial& t) { return admm(t, 1); }, true);
  curves.add_rival("ADMM-10", [](const Trial& t) { return admm(t, 10); }, true);
  // The paper gives no parameters for these. The smoothing starts as PADMM's does, at 1 / rho0.
  curves.add_rival("ASGARD", [](const Trial& t) { return asgard(t, 0.2, lad_iterations); }, false);
  curves.add_rival("ASGARD-rs", [](const Trial& t) { return asgard(t, 0.2, 100); }, false);
  cleave::Options options{.tolerance = 1e-10, .max_iterations = lad_iterations};
  curves.add_ours("auto", options);
  options.polish = false;
  curves.add_ours("auto without polish", options);
}

}  // namespace paper

#include "cleave/imaging.hpp"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <complex>
#include <numbers>
#include <numeric>

#include "cleave/operators.hpp"
#include "models/imaging/row_sweep.hpp"
#include "parallel/petsc.hpp"
#include "support/random.hpp"

namespace cleave {
namespace {

using testing::DoubleNear;
using testing::Each;
using testing::HasSubstr;
using testing::Pointwise;
using testing::ThrowsMessage;

struct Shape {
  Index rows;
  Index columns;
  Index channels = 1;

  [[nodiscard]] Index size() const { return rows * columns * channels; }
};

Image strip_from(const Numbers& values, Shape shape, MPI_Comm communicator = MPI_COMM_WORLD) {
  const Range own = strip_of(communicator, shape.rows);
  const Index width = shape.columns * shape.channels;
  return {shape.rows, shape.columns, shape.channels,
          Array<double>(values.begin() + own.begin * width, values.begin() + own.end * width)};
}

/// Seeded data for any task. Frequency 0 is always known.
Restoration random_restoration(ImageTask task, Fidelity fidelity, Shape shape, MPI_Comm ranks) {
  Random random(1);
  Numbers mask(shape.rows * shape.columns);
  for (double& known : mask) known = random.uniform() < 0.5 ? 1 : 0;
  mask[0] = 1;
  if (task == ImageTask::reconstruct) shape.channels = 2;
  const Numbers kernel = random.positives(std::min<Index>(shape.columns, 3));
  return {ranks,
          task,
          strip_from(random.positives(shape.size()), shape, ranks),
          fidelity,
          fidelity == Fidelity::l1 ? 1.1 : 5,
          strip_from(mask, {shape.rows, shape.columns}, ranks),
          {1, std::ssize(kernel), {kernel.begin(), kernel.end()}}};
}

constexpr std::array<Shape, 6> shapes = {{{1, 1}, {1, 9}, {2, 5, 3}, {7, 1}, {13, 11}, {6, 4, 3}}};
constexpr std::array<std::pair<ImageTask, Fidelity>, 8> image_models = {
    {{ImageTask::denoise, Fidelity::squared},
     {ImageTask::denoise, Fidelity::l1},
     {ImageTask::denoise, Fidelity::l2},
     {ImageTask::inpaint, Fidelity::squared},
     {ImageTask::inpaint, Fidelity::l1},
     {ImageTask::inpaint, Fidelity::l2},
     {ImageTask::deblur, Fidelity::squared},
     {ImageTask::reconstruct, Fidelity::squared}}};

// Inpainting under l1 at 13 x 11 circles its solution unless the iteration restarts at a mean.
TEST(Imaging, AnyNumberOfRanksGivesTheImageOfOne) {
  for (const Shape shape : shapes) {
    for (const auto& [task, fidelity] : image_models) {
      SCOPED_TRACE(fmt::format("{} {} {} x {}", to_string(task), to_string(fidelity), shape.rows,
                               shape.columns));
      const Options options{.tolerance = 1e-5, .max_iterations = 5000};
      const Restored alone =
          restore(random_restoration(task, fidelity, shape, MPI_COMM_SELF), options);
      const Restored together =
          restore(random_restoration(task, fidelity, shape, MPI_COMM_WORLD), options);
      EXPECT_EQ(together.summary.status, Status::optimal);
      EXPECT_THAT(whole(together.image.values), Pointwise(DoubleNear(1e-9), alone.image.values));
    }
  }
}

// Each side of the edge moves by 1 / (kappa width), where 3 and 5 are the widths.
TEST(Imaging, EveryMethodShrinksAnEdgeAsAlgebraSays) {
  Numbers edge;
  Numbers expected;
  for (Index k = 0; k < 40; ++k) {
    edge.push_back(k % 8 < 3 ? 0 : 1);
    expected.push_back(k % 8 < 3 ? 1 / 12.0 : 1 - 1 / 20.0);
  }
  const Restoration restoration{
      .communicator = MPI_COMM_WORLD, .data = strip_from(edge, {5, 8}), .kappa = 4};
  const double optimum = 5 * (1 - (1 / 12.0 + 1 / 20.0) / 2);
  for (const Method method : {Method::automatic, Method::halpern, Method::parpd, Method::padmm,
                              Method::scvx_parpd, Method::scvx_padmm}) {
    SCOPED_TRACE(to_string(method));
    const Restored restored = restore(restoration, {.max_iterations = 20000, .method = method});
    EXPECT_EQ(restored.summary.status, Status::optimal);
    EXPECT_NEAR(restored.summary.quality.objective, optimum, 1e-6 * optimum);
    EXPECT_THAT(whole(restored.image.values), Pointwise(DoubleNear(2e-3), expected));
  }
}

// A lone bright pixel has the total variation 2 + sqrt(2), and costs kappa to remove.
TEST(Imaging, L1RemovesALonePixelOnlyWhileThatIsCheaper) {
  Numbers speck(49, 0.0);
  speck[24] = 1;
  for (const double kappa : {2.0, 4.0}) {
    const Restored restored = restore(
        {MPI_COMM_WORLD, ImageTask::denoise, strip_from(speck, {7, 7}), Fidelity::l1, kappa});
    EXPECT_NEAR(restored.summary.quality.objective, std::min(kappa, 2 + std::numbers::sqrt2), 1e-5);
  }
}

TEST(Imaging, AConstantImageIsOptimalAtOnce) {
  for (const auto& [task, fidelity] : image_models) {
    if (task == ImageTask::reconstruct) continue;
    Restoration restoration = random_restoration(task, fidelity, {5, 6}, MPI_COMM_WORLD);
    std::ranges::fill(restoration.data.values, 0.3);
    const Restored restored = restore(restoration, {.max_iterations = 0});
    EXPECT_EQ(restored.summary.status, Status::optimal);
    EXPECT_THAT(restored.image.values, Each(DoubleNear(0.3, 1e-14)));
  }
}

TEST(Imaging, ExtremeKappasGiveTheMeanOrTheData) {
  Restoration restoration =
      random_restoration(ImageTask::denoise, Fidelity::squared, {6, 5}, MPI_COMM_WORLD);
  const Numbers data = whole(restoration.data.values);
  const auto solved_at = [&](double kappa) {
    restoration.kappa = kappa;
    const Restored restored = restore(restoration, {.max_iterations = 20000});
    EXPECT_EQ(restored.summary.status, Status::optimal) << kappa;
    return whole(restored.image.values);
  };
  EXPECT_THAT(solved_at(1e-6), Each(DoubleNear(std::reduce(data.begin(), data.end()) / 30, 1e-3)));
  EXPECT_THAT(solved_at(1e12), Pointwise(DoubleNear(1e-7), data));
}

TEST(Imaging, AWarmStartFromTheAnswerNeedsNoIteration) {
  const Restoration restoration =
      random_restoration(ImageTask::inpaint, Fidelity::squared, {9, 7}, MPI_COMM_WORLD);
  const Restored cold = restore(restoration, {.tolerance = 1e-8});
  const Restored warm = restore(restoration, {.tolerance = 1e-5}, cold);
  EXPECT_EQ(warm.summary.status, Status::optimal);
  EXPECT_EQ(warm.summary.iterations, 0);
}

TEST(Imaging, AFaultOnOneRankIsThrownOnAll) {
  Numbers values(12, 0.5);
  values.back() = std::nan("");
  const Restoration restoration{.communicator = MPI_COMM_WORLD, .data = strip_from(values, {4, 3})};
  EXPECT_THAT([&] { static_cast<void>(restore(restoration)); },
              ThrowsMessage<InputError>(HasSubstr("nan at [3, 2]")));
}

TEST(Imaging, RanksMustAgreeOnKappa) {
  Restoration restoration =
      random_restoration(ImageTask::reconstruct, Fidelity::squared, {4, 3}, MPI_COMM_WORLD);
  if (world().size() == 1) GTEST_SKIP() << "one rank cannot disagree";
  if (world().is_root()) restoration.kappa.reset();
  EXPECT_THAT([&] { static_cast<void>(restore(restoration)); },
              ThrowsMessage<InputError>(HasSubstr("the same on every rank")));
}

/// One step of FusedStep on a whole image, for g = |y - data|^2 / 2, in plain loops.
void plain_step(Shape shape, const Numbers& data, imaging::FusedStep::Lengths lengths, Numbers& y,
                Numbers& lambda) {
  const Index width = shape.columns * shape.channels;
  const auto pair_of = [&](Index k) { return k + k / width * width; };
  const auto right_of = [&](Index k) {
    return k % width + shape.channels < width ? k + shape.channels : k;
  };
  const auto below = [&](Index k) { return k + width < shape.size() ? k + width : k; };
  Numbers argument = y;
  for (Index k = 0; k < shape.size(); ++k) {
    argument[right_of(k)] += lengths.primal * lambda[pair_of(k)];
    argument[below(k)] += lengths.primal * lambda[pair_of(k) + width];
    argument[k] -= lengths.primal * (lambda[pair_of(k)] + lambda[pair_of(k) + width]);
  }
  Numbers reflected(y.size());
  for (Index k = 0; k < shape.size(); ++k) {
    const double next = (argument[k] + lengths.primal * data[k]) / (1 + lengths.primal);
    reflected[k] = 2 * next - y[k];
    y[k] += lengths.relaxation * (next - y[k]);
  }
  for (Index k = 0; k < shape.size(); ++k) {
    double& across = lambda[pair_of(k)];
    double& down = lambda[pair_of(k) + width];
    std::complex<double> pair(across - lengths.dual * (reflected[right_of(k)] - reflected[k]),
                              down - lengths.dual * (reflected[below(k)] - reflected[k]));
    pair /= std::max(std::abs(pair), 1.0);
    across += lengths.relaxation * (pair.real() - across);
    down += lengths.relaxation * (pair.imag() - down);
  }
}

TEST(RowSweep, ABatchEqualsPlainStepsOneByOne) {
  const PetscScope petsc;
  constexpr imaging::FusedStep::Lengths lengths{.primal = 0.2, .dual = 0.6, .relaxation = 1.9};
  for (const Shape shape : {Shape{1, 4}, Shape{2, 1}, Shape{9, 300}, Shape{111, 5, 3}}) {
    const Numbers data = Random(2).normals(shape.size());
    const Strips strips{world(), shape.rows, shape.columns, shape.channels};
    operators::Stencil stencil(strips);
    const auto term = imaging::make_pixel_term(
        {.communicator = MPI_COMM_WORLD, .data = strip_from(data, shape), .kappa = 1}, strips);
    imaging::RowSweep sweep(stencil, *term);
    Array<double> y = strip_from(data, shape).values;
    Array<double> lambda(2 * y.size(), 0.0);
    Numbers plain_y = data;
    Numbers plain_lambda(2 * data.size(), 0.0);
    for (const Index count : {sweep.batch(), Index{1}, Index{3}}) {
      sweep.take(lengths, count, y, lambda);
      for (Index k = 0; k < count; ++k) plain_step(shape, data, lengths, plain_y, plain_lambda);
      EXPECT_THAT(whole(y), Pointwise(DoubleNear(1e-10), plain_y));
      EXPECT_THAT(whole(lambda), Pointwise(DoubleNear(1e-10), plain_lambda));
    }
  }
}

TEST(FourierSamples, AreThoseOfTheDefinition) {
  for (const Shape shape : {Shape{1, 1}, Shape{4, 6}, Shape{5, 7}}) {
    const Image mask =
        random_restoration(ImageTask::inpaint, Fidelity::squared, shape, MPI_COMM_SELF).mask;
    const Numbers y = Random(3).normals(shape.size());
    Numbers expected;
    for (Index k = 0; k < shape.size(); ++k) {
      if (mask.values[k] == 0) continue;
      std::complex<double> total;
      for (Index j = 0; j < shape.size(); ++j) {
        const Index down = (k / shape.columns) * (j / shape.columns);
        const double turns = 1.0 * down / shape.rows + 1.0 * k * j / shape.columns;
        total += y[j] * std::polar(1 / std::sqrt(shape.size()), -2 * std::numbers::pi * turns);
      }
      expected.insert(expected.end(), {total.real(), total.imag()});
    }
    const OperatorPtr sampling = fourier_samples(mask);
    Numbers samples(sampling->rows(), 0.0);
    sampling->apply(y, samples);
    EXPECT_THAT(samples, Pointwise(DoubleNear(1e-11), expected));
    EXPECT_LT(operators::adjoint_error(*sampling), 1e-14);
  }
}

}  // namespace
}  // namespace cleave

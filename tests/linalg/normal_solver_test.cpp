#include "linalg/normal_solver.hpp"

#include "support/facts.hpp"
#include "support/named_solver.hpp"
#include "support/reference.hpp"

namespace cleave::linalg {
namespace {

struct Shape {
  const char* name;
  Index features;
  double density;
  std::vector<Index> shared_levels;  ///< Of each shared factor.
  Index own_levels;
};

/// This rank's rows of a random design, both as an operator and written out.
class RandomDesign {
 public:
  static constexpr Index row_count = 160;

  explicit RandomDesign(const Shape& shape)
      : random(7 + world().rank()),
        rows(random.rows(row_count, shape.features, shape.density)),
        design(make_design(shape)),
        columns(world(), design.columns() - shape.own_levels, shape.own_levels),
        squares(design.columns(), 1.0) {
    squares[design.features().columns()] = 1e-30;
  }

  [[nodiscard]] NormalSystem system() const { return {design, columns, squares}; }

  /// Collective. B' W B x, by plain loops.
  [[nodiscard]] Numbers gram_times(const Numbers& w, const Numbers& x) const {
    Numbers fits = reference::times(rows, x);
    for (Index i = 0; i < row_count; ++i) fits[i] *= w[i];
    Numbers image = reference::times(transposed(rows, design.columns()), fits);
    columns.sum_shared(image);
    return image;
  }

  /// With equal copies of the shared entries.
  [[nodiscard]] Numbers over_columns(Numbers values) const {
    world().broadcast_each(Span(values).first(columns.shared()));
    return values;
  }

  Random random;
  Rows rows;
  operators::Design design;
  Space columns;
  Numbers squares;

 private:
  operators::Design make_design(const Shape& shape) {
    const Storage storage = shape.density < 1 ? Storage::sparse : Storage::dense;
    const auto features = std::make_shared<Matrix>(store(rows, shape.features, storage));
    const Numbers means = Random(1).normals(shape.features);
    const auto codes = std::make_shared<operators::FactorCodes>();
    for (const Index count : shape.shared_levels)
      codes->factor_starts.push_back(codes->shared_columns() + count);
    // The first level has no row, the second has one, and the last rows have no level.
    for (Index level = 0; level < shape.own_levels; ++level)
      codes->level_starts.push_back(codes->level_starts.back() + level % 7);
    for (Numbers& row : rows) {
      row = reference::plus(row, means, -1);
      row.push_back(1);
      row.resize(row.size() + codes->columns(), 0.0);
      for (Index f = 0; f < codes->shared_factors(); ++f) {
        const auto level = static_cast<Index>(random.uniform(0, shape.shared_levels[f] + 1));
        codes->codes.push_back(level < shape.shared_levels[f] ? codes->factor_starts[f] + level
                                                              : codes->shared_columns());
      }
    }
    codes->for_each_entry(row_count,
                          [&](Index i, Index j) { rows[i][shape.features + 1 + j] = 1; });
    return {{features, Side::rows}, means, true, codes->columns() > 0 ? codes : nullptr};
  }
};

const std::array<Shape, 6> shapes = {{{"dense", 20, 1, {}, 0},
                                      {"sparse", 70, 0.04, {}, 0},
                                      {"panel", 3, 1, {5}, 40},
                                      {"two large factors", 6, 1, {4, 70}, 40},
                                      {"three large factors", 10, 1, {66, 70}, 40},
                                      {"sparse features and a factor", 30, 0.1, {}, 40}}};

/// The right-hand side is made from the answer.
void expect_to_solve(const BackEnd& back_end, RandomDesign& made) {
  const Index size = made.columns.size();
  const std::unique_ptr<NormalSolver> solver = back_end.make(made.system());
  // A solver is factorised many times, with weights ever further apart.
  for (const double decades : {0.0, 2.0}) {
    Numbers w(RandomDesign::row_count);
    for (double& weight : w) weight = std::pow(10.0, made.random.uniform(-decades, decades));
    w[9] = 0;
    Numbers d = made.over_columns(made.random.positives(size));
    d[made.design.features().columns()] = 0;  // No model penalises the ones.
    Numbers answer = made.over_columns(made.random.normals(size));
    const std::array<Index, 2> held = {1, size - 2};
    for (const Index j : held) answer[j] = 0;
    const double ridge = 0.25;
    Numbers x = made.gram_times(w, answer);
    for (Index j = 0; j < size; ++j) x[j] += (d[j] + ridge * made.squares[j]) * answer[j];
    for (const Index j : held) d[j] = infinity;

    solver->factor(w, d, ridge);
    EXPECT_LE(solver->solve(x, 1e-12), 1e-12);
    EXPECT_THAT(x, reference::near(answer, 1e-6));
  }
}

TEST(NormalSolver, EveryBackEndSolvesEverySystemThatItTakes) {
  const PetscScope petsc;
  for (const BackEnd* back_end : back_ends()) {
    int taken = 0;
    for (const Shape& shape : shapes) {
      SCOPED_TRACE(testing::Message() << back_end->name << " on " << shape.name);
      RandomDesign made(shape);
      if (!back_end->estimate(made.system())) continue;
      expect_to_solve(*back_end, made);
      ++taken;
    }
    // The tests of the interior-point method give that one its whitener.
    EXPECT_GE(taken, back_end->name == "whitened-cholesky" ? 0 : 3) << back_end->name;
  }
}

TEST(NormalSolver, AnOptionOverridesTheChoice) {
  const RandomDesign made(shapes[3]);
  const NamedSolver named("multigrid");
  EXPECT_EQ(choose_back_end(made.system()).back_end->name, "multigrid");
}

TEST(NormalSolver, AnOptionThatCannotBeMetIsRefused) {
  const RandomDesign dense(shapes[0]);
  const auto choosing = [&](const char* name) {
    return [&dense, name] {
      const NamedSolver named(name);
      static_cast<void>(choose_back_end(dense.system()));
    };
  };
  EXPECT_THAT(choosing("lu"), testing::ThrowsMessage<InputError>(
                                  mentions({"PETSC_OPTIONS", "'lu'", "sparse-cholesky"})));
  EXPECT_THAT(choosing("multigrid"),
              testing::ThrowsMessage<InputError>(mentions({"PETSC_OPTIONS", "multigrid"})));
}

}  // namespace
}  // namespace cleave::linalg

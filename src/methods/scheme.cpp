#include "methods/scheme.hpp"

namespace cleave {

Scheme::Scheme(const ScaledProblem& scaled, bool has_slack)
    : scaled_(scaled),
      form_(scaled.form),
      point_(Point::zero(form_.layout, has_slack)),
      anchor_(Point::zero(form_.layout, has_slack)) {}

Scheme::Scheme(const ScaledProblem& scaled, Unanchored /*tag*/)
    : scaled_(scaled), form_(scaled.form), point_(Point::zero(form_.layout, false)) {}

void Scheme::start(const Point& from, double primal_weight) {
  if (&from != &point_) point_.assign(from);
  if (has_anchor()) anchor_.assign(point_);
  primal_weight_ = primal_weight;
  run_length_ = 0;
  begin_run(false);
}

void Scheme::step(bool ends_run, IterationFlags& flags) {
  iterate(ends_run, flags);
  ++run_length_;
}

void Scheme::restart(double primal_weight) {
  if (has_anchor()) anchor_.assign(point_);
  primal_weight_ = primal_weight;
  run_length_ = 0;
  begin_run(true);
}

std::array<double, 2> Scheme::squared_distances() const {
  std::array<double, 2> squares = {
      scaled_.columns.squared_distance(0, point_.y.read(), anchor_.y.read()),
      scaled_.rows.squared_distance(0, point_.lambda.read(), anchor_.lambda.read())};
  if (!scaled_.rows.is_diagonal()) {
    const ConstSpan s = scaled_.rows.steps();
    squares[0] +=
        sum_over({0, std::ssize(s)}, [s, v = point_.v.read(), v0 = anchor_.v.read()](Index i) {
          return s[i] * square(v[i] - v0[i]);
        });
  }
  return squares;
}

void Scheme::archive(Archive& archive) {
  catch_up();
  archive.scalars("scheme", primal_weight_, run_length_);
  point_.archive(archive, "point");
  if (has_anchor()) anchor_.archive(archive, "anchor");
  archive_run(archive);
}

void Scheme::archive_cycle(Archive& archive, const Vector& u, const Coupling::Steps& steps) {
  // Loading gives the same numbers, but not the rounding of a fused sweep.
  if (archive.is_reading()) form_.b.load(u.read(), steps);
  archive.own("carried", form_.b.carried());
}

}  // namespace cleave

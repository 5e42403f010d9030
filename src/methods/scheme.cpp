#include "methods/scheme.hpp"

namespace cleave {

Scheme::Scheme(const ScaledProblem& scaled, bool has_slack)
    : scaled_(scaled),
      form_(scaled.form),
      point_(Point::zero(form_.layout, has_slack)),
      anchor_(Point::zero(form_.layout, has_slack)) {}

void Scheme::start(const Point& from, double weight) {
  if (&from != &point_) point_.assign(from);
  anchor_.assign(point_);
  weight_ = weight;
  run_length_ = 0;
  begin_run(false);
}

void Scheme::step(bool ends_run, Tally& tally) {
  iterate(ends_run, tally);
  ++run_length_;
}

void Scheme::restart(double weight) {
  anchor_.assign(point_);
  weight_ = weight;
  run_length_ = 0;
  begin_run(true);
}

}  // namespace cleave

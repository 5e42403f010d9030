#include <fmt/core.h>

#include "cleave/operators.hpp"
#include "engine/engine.hpp"
#include "models/imaging/image_check.hpp"
#include "models/imaging/relaxed_pdhg.hpp"
#include "models/imaging/row_sweep.hpp"
#include "models/imaging/sizing.hpp"
#include "models/imaging/total_variation.hpp"
#include "models/imaging/validation.hpp"
#include "parallel/agree.hpp"
#include "parallel/memory.hpp"
#include "problem/metrics/scaling.hpp"

namespace cleave {
namespace imaging {
namespace {

/// A pixel is in four differences, and each may be off by about two roundings of it.
constexpr double variation_rounding = 8 * std::numeric_limits<double>::epsilon();

Strips strips_for(const Restoration& restoration) {
  const Image shape = answer_shape(restoration);
  return {Communicator(restoration.communicator), shape.rows, shape.columns, shape.channels};
}

std::shared_ptr<const DataTerm> make_term(const Restoration& restoration, const Strips& strips) {
  return restoration.task == ImageTask::denoise || restoration.task == ImageTask::inpaint
             ? make_pixel_term(restoration, strips)
             : make_spectral_term(restoration, strips);
}

/// minimise TV(x) + g(image) subject to x + D image = 0, where each rank has its strip of both.
Problem make_problem(const Strips& strips, const FunctionPtr& term) {
  const Index width = strips.width();
  const Index first = 2 * width * strips.own.begin;
  Problem problem(strips.communicator.handle(), 2 * width * strips.rows);
  problem.add_block("x", functions::total_variation(width), operators::identity(2 * strips.size()),
                    first);
  problem.add_block("image", term, operators::gradient(strips),
                    strips.has_above() ? first - width : first);
  return problem;
}

/// Collective. Puts a warm start in the place of the first point.
void adopt(const Restored& start, const Strips& strips, const DataTerm& term, Result& first) {
  check_alike(strips.communicator, start.image, "the warm start",
              {strips.rows, strips.columns, strips.channels});
  Array<double>& image = first.blocks["image"] = start.image.values;
  if (term.kappa() == infinity) term.prox(image, 1);
  if (strips.communicator.all(start.multiplier.empty())) return;
  agree(strips.communicator, [&] {
    if (std::ssize(start.multiplier) != 2 * strips.size() ||
        !std::isfinite(dot(start.multiplier, start.multiplier)))
      throw InputError("the warm start's multiplier must have two finite numbers for each value");
  });
  first.multiplier = start.multiplier;
  first.multiplier_rows = {
      {2 * strips.width() * strips.own.begin, 2 * strips.width() * strips.own.end}};
  first.rho0 = start.rho0;
}

/// Collective. The total variation that a few rounding errors in each pixel can have.
double rounding_level(const Communicator& communicator, ConstSpan image) {
  return variation_rounding * communicator.sum(sum_over({0, std::ssize(image)}, [image](Index j) {
    return std::abs(image[j]);
  }));
}

/// Collective. A mask with its zero frequency in the middle is the likely cause.
void warn_of_unknown_mean(const Restoration& restoration, const Communicator& communicator,
                          const Options& options) {
  if (restoration.task != ImageTask::reconstruct ||
      communicator.any(communicator.is_root() && is_known(restoration.mask, 0)))
    return;
  agree(communicator, [&] {
    if (!options.on_message) return;
    options.on_message(Severity::warning,
                       "the mask lacks frequency 0, at [0, 0], so the image's mean is unknown");
  });
}

/// Collective. Differences need no scaling, and their norm is known.
ScaledProblem scale_image(StandardForm& form, const Strips& strips, const DataTerm& term,
                          Method method) {
  // The fused step reads no metric, and the two would take as much memory as its iterate.
  ScaledProblem scaled =
      method == Method::automatic ? scale_diagonally(form, {}, {}) : unscaled(form);
  scaled.joint_g = &term;
  // A single pixel has no differences, and so the norm 0.
  scaled.norms = Norms{std::max(operators::gradient_norm(strips), 1.0)};
  return scaled;
}

/// Collective. What `auto` chooses for an image: steps that are fused into one sweep down the rows.
/// Memory limits the speed, and they move half of what Halpern's would.
Plan choose_plan(Formulation& formulation, const Options& options, FusedStep& step,
                 double primal_weight) {
  Plan plan = options.method != Method::automatic
                  ? plan_method(formulation, options, primal_weight)
                  : Plan{.name = "pdhg",
                         .scheme = make_relaxed_pdhg(formulation.scaled, step),
                         .first_primal_weight = options.rho0.value_or(primal_weight),
                         .description = "over-relaxed",
                         .warnings = idle_options(Method::halpern, "pdhg", options)};
  plan.norm_use = NormUse::trusted;
  return plan;
}

Restored restore_from(const Restoration& restoration, const Options& options,
                      const Restored* start) {
  const Stopwatch stopwatch;
  check_restoration(restoration);
  const Strips strips = strips_for(restoration);
  const Communicator& communicator = strips.communicator;
  Vector::check_length(2 * strips.rows * strips.width(), "differences");
  require_memory(communicator,
                 strips.own.empty() ? 0
                                    : needs_of(restoration.task, answer_shape(restoration),
                                               options.method, communicator.size())
                                          .least_bytes,
                 "the restoration");

  const PetscScope petsc;
  operators::Stencil stencil(strips);
  const std::shared_ptr<const DataTerm> term = make_term(restoration, strips);
  warn_of_unknown_mean(restoration, communicator, options);
  Result first;
  const Array<double>& image = first.blocks["image"] = term->first_image(options.as_published);
  const double rounding = rounding_level(communicator, image);
  // A multiplier moves by about 1, and a pixel by about as much as it differs from the next.
  const double variation = stencil.variation(image).total;
  const double own_primal_weight =
      variation > rounding ? rounded_weight(2.0 * strips.rows * strips.width() / variation) : 1;
  if (start != nullptr) adopt(*start, strips, *term, first);
  if (options.method != Method::automatic && options.method != Method::halpern) {
    Array<double>& x = first.blocks["x"] = Array<double>(2 * image.size(), 0.0);
    stencil.apply(image, x);
    for (double& difference : x) difference = -difference;
  }

  RowSweep sweep(stencil, *term);
  const Problem problem = make_problem(strips, term);
  const auto assemble = [&] {
    Setup setup{std::make_unique<Formulation>(
        problem, alternates(options.method),
        [&](StandardForm& form) { return scale_image(form, strips, *term, options.method); })};
    setup.plan = choose_plan(*setup.formulation, options, sweep,
                             primal_weight_of(communicator, &first).value_or(own_primal_weight));
    setup.check = make_image_check(setup.formulation->scaled, stencil, *term, rounding,
                                   CheckSettings::of(options));
    setup.identity = {{static_cast<double>(restoration.task),
                       static_cast<double>(restoration.fidelity), term->kappa()},
                      "task, fidelity or kappa"};
    return setup;
  };
  Result result = run_engine(problem, assemble, options, stopwatch, &first);
  Restored restored{std::move(result.summary), term->kappa(), answer_shape(restoration),
                    std::move(result.multiplier), result.rho0};
  restored.image.values = std::move(result.blocks.at("image"));
  return restored;
}

}  // namespace
}  // namespace imaging

Restored restore(const Restoration& restoration, const Options& options) {
  return imaging::restore_from(restoration, options, nullptr);
}

Restored restore(const Restoration& restoration, const Options& options, const Restored& start) {
  return imaging::restore_from(restoration, options, &start);
}

Composite composite_of(const Restoration& restoration) {
  imaging::check_restoration(restoration);
  const Strips strips = imaging::strips_for(restoration);
  if (strips.communicator.size() > 1)
    throw InputError("the composite form of a restoration needs a communicator of one rank");
  return {restoration.communicator, functions::total_variation(strips.width()),
          operators::gradient(strips), imaging::make_term(restoration, strips)};
}

}  // namespace cleave

#pragma once

#include <fmt/format.h>

#include "models/table.hpp"

namespace cleave {

/// A small fit whose data has up to three of the faults that have broken the proof of `optimal`.
class HostileCase {
 public:
  /// With factors, the split is by rows, and some rare features give the solver a sparse core.
  explicit HostileCase(unsigned seed, bool has_factors = false) : random_(seed) {
    choose_model();
    const bool is_wide = chance(0.04) && !has_factors;
    const Index columns = is_wide ? 14 : 1 + pick(has_factors ? 3 : 6);
    // Past a thousand rows, the polish screens them.
    Index rows = 10;
    if (!is_wide) rows = chance(0.005) ? 1200 : 16 + pick(45);
    if (has_factors) rows = 50 + pick(40);
    table = Table::random(seed, rows, columns, storage == Storage::dense ? 1 : 0.6);
    for (double& value : table.target) value += 2 * random_.normal();
    table = table.suited_to(model.loss);
    if (is_classifier(model.loss)) table.target[0] = -table.target[1];
    if (chance(0.15)) add_offset();
    if (chance(0.2)) add_near_copy();
    for (Index count = 1 + pick(3); count > 0; --count) add_fault();
    if (has_factors) add_factors();
    description = fmt::format(
        "seed {}: {} l1 {:.2g} l2 {:.2g}{}, {} x {} by {}{}, tol {}{}", seed, to_string(model.loss),
        model.l1, model.l2, model.intercept ? "" : " no intercept", rows, columns, to_string(split),
        options.polish ? "" : " no polish", options.tolerance, description);
  }

  Table table;
  Model model;
  Options options;
  Split split = Split::rows;
  Storage storage = Storage::dense;
  std::string description;

 private:
  Index pick(Index count) { return static_cast<Index>(random_.uniform(0, count)); }
  bool chance(double share) { return random_.uniform() < share; }
  double power(double low, double high) { return std::pow(10.0, random_.uniform(low, high)); }
  double sign() { return chance(0.5) ? 1 : -1; }
  Index any_row() { return pick(std::ssize(table.rows)); }

  void choose_model() {
    constexpr std::array losses = {Loss::lad,      Loss::quantile, Loss::squared,      Loss::huber,
                                   Loss::logistic, Loss::hinge,    Loss::squared_hinge};
    model = {.loss = losses[pick(std::ssize(losses))],
             .tau = random_.uniform(0.02, 0.98),
             .delta = power(-1, 1),
             .l1 = chance(0.4) ? power(-3, 1.5) : 0,
             .l2 = chance(0.4) ? power(-3, 1.5) : 0,
             .intercept = chance(0.85)};
    split = std::array{Split::rows, Split::columns, Split::consensus}[pick(3)];
    storage = chance(0.5) ? Storage::dense : Storage::sparse;
    options.tolerance = chance(0.7) ? 1e-6 : 1e-8;
    options.polish = chance(0.92);
    options.max_iterations = options.polish ? 5000 : 500;
  }

  void add_fault() {
    const Index j = pick(table.columns());
    const double huge = sign() * power(4, 37);
    const double extreme = power(-30, 37);
    const auto change_column = [&](const auto& value_of) {
      for (Numbers& row : table.rows) row[j] = std::clamp(value_of(row), -1e60, 1e60);
    };
    const auto note = [&](std::string_view fault, double size) {
      description += fmt::format("; {} {:.1e}", fault, size);
    };
    switch (pick(10)) {
      case 0:
        table.rows[any_row()][j] = huge;
        note("huge cell", huge);
        return;
      case 1:
        for (int k = 0; k < 3; ++k)
          table.rows[any_row()][pick(table.columns())] = sign() * power(-30, 37);
        note("cells of any size", 3);
        return;
      case 2:
        change_column([&, share = random_.uniform(0.05, 0.6), one_class = chance(0.5),
                       &rows = table.rows](const Numbers& row) {
          const bool may_have = !one_class || table.target[&row - rows.data()] > 0;
          return may_have && chance(share) ? huge : row[j];
        });
        note("code", huge);
        return;
      case 3:
        change_column([&](const Numbers& row) { return chance(0.3) ? row[j] / huge : row[j]; });
        note("tiny cells", 1 / huge);
        return;
      case 4:
        // A power of two, since a copy that differs only by rounding counts as redundant.
        change_column([&](const Numbers& row) { return std::ldexp(row[j], std::ilogb(extreme)); });
        note("units", extreme);
        return;
      case 5:
        // A copy of a huge cell must cancel it, and then few fits have an answer in 16 digits.
        if (chance(0.25)) {
          add_near_copy();
          return;
        }
        table.rows[any_row()][j] = 1 / huge;
        note("tiny cell", 1 / huge);
        return;
      case 6:
        table.weights.resize(table.rows.size(), 1.0);
        for (int k = 0; k < 3; ++k) table.weights[any_row()] = power(-30, 37);
        note("some weights", 3);
        return;
      case 7:
        table.weights.resize(table.rows.size());
        for (const double most = random_.uniform(1, 37); double& weight : table.weights)
          weight = power(-std::min(most, 30.0), most);
        note("all weights", std::ranges::max(table.weights));
        return;
      case 8:
        change_target(huge, extreme);
        return;
      default: {
        // A regression must fit such a row by terms that cancel, which 16 digits can do only so
        // far.
        if (std::exchange(has_filled_row_, true)) return;
        const double fill = is_classifier(model.loss) ? huge : power(4, 9);
        std::ranges::fill(table.rows[any_row()], fill);
        note("filled row", fill);
        return;
      }
    }
  }

  /// First, since on a column of tiny cells it would leave nothing but rounding.
  void add_offset() {
    const Index column = pick(table.columns());
    const double offset = power(2, 8);
    for (Numbers& row : table.rows) row[column] += offset;
    description += fmt::format("; offset {:.1e}", offset);
  }

  void add_near_copy() {
    const Index column = pick(table.columns());
    const Index original = (column + 1) % table.columns();
    const double distance = chance(0.2) ? 0 : power(-8, -2);
    for (Numbers& row : table.rows) row[column] = row[original] * (1 + distance * random_.normal());
    description += fmt::format("; near copy {:.1e}", distance);
  }

  void change_target(double huge, double units) {
    if (is_classifier(model.loss)) {
      table.rows[any_row()][0] = huge;
      description += fmt::format("; huge cell {:.1e}", huge);
    } else if (chance(0.5)) {
      table.target[any_row()] = huge;
      table.target[any_row()] /= huge;
      description += fmt::format("; huge and tiny target {:.1e}", huge);
    } else {
      for (double& value : table.target) value = std::clamp(value * units, -1e60, 1e60);
      description += fmt::format("; target's units {:.1e}", units);
    }
  }

  /// The largest is absorbed. A second one is crossed with it, or nests it.
  void add_factors() {
    constexpr Index rare_features = 13;  // So many that the features stay sparse.
    split = Split::rows;
    storage = Storage::sparse;
    for (Index k = 0; k < rare_features; ++k)
      table.add_column([&](std::size_t i) {
        return std::cmp_equal(i % 16, k) || chance(0.03) ? random_.normal() : 0;
      });
    std::vector<Index> units(table.rows.size());
    std::ranges::generate(units, [&, count = 3 + pick(4)] { return pick(count); });
    table.absorbed = table.add_factor(units);
    const bool is_nested = chance(0.5);
    for (Index& level : units) level = is_nested ? level / 2 : pick(3);
    table.add_column([&](std::size_t /*row*/) { return random_.normal(); });
    table.add_factor(units);
    description += is_nested ? "; nested factors" : "; crossed factors";
  }

  Random random_;
  bool has_filled_row_ = false;
};

}  // namespace cleave

#include <algorithm>
#include <array>

#include "models/regression/losses/loss_definition.hpp"

namespace cleave {

using DefineLoss = LossDefinition(const Model&);
// NOLINTBEGIN(readability-redundant-declaration): only a unity build has seen them.
DefineLoss define_lad, define_quantile, define_squared, define_huber, define_logistic, define_hinge,
    define_squared_hinge;
// NOLINTEND(readability-redundant-declaration)

namespace {

struct LossEntry {
  Loss loss;
  std::string_view name;
  DefineLoss* define;
};

constexpr auto loss_table = std::to_array<LossEntry>({
    {Loss::lad, "lad", define_lad},
    {Loss::quantile, "quantile", define_quantile},
    {Loss::squared, "squared", define_squared},
    {Loss::huber, "huber", define_huber},
    {Loss::logistic, "logistic", define_logistic},
    {Loss::hinge, "hinge", define_hinge},
    {Loss::squared_hinge, "squared-hinge", define_squared_hinge},
});

const LossEntry* entry_of(Loss loss) {
  const auto* const entry = std::ranges::find(loss_table, loss, &LossEntry::loss);
  return entry == loss_table.end() ? nullptr : entry;
}

}  // namespace

std::string_view to_string(Loss loss) {
  return entry_of(loss) == nullptr ? "unknown" : entry_of(loss)->name;
}

std::vector<Loss> all_losses() {
  std::vector<Loss> losses(loss_table.size());
  std::ranges::transform(loss_table, losses.begin(), &LossEntry::loss);
  return losses;
}

LossDefinition definition_of(const Model& model) {
  if (entry_of(model.loss) == nullptr)
    throw InputError("the loss is none of those that Loss lists");
  return entry_of(model.loss)->define(model);
}

}  // namespace cleave

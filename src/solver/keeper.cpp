#include "solver/keeper.hpp"

#include "kernels/checksum.hpp"

namespace cleave {

Keeper::Keeper(const Problem& problem, const ScaledProblem& scaled, const Options& options,
               ConstSpan model)
    : checkpoint_(options.checkpoint.get()) {
  if (checkpoint_ == nullptr) return;
  Checksum of_model;
  of_model.add(0, model);
  model_hash_ = of_model.value();
  const Layout& layout = scaled.form.layout;
  const Index variables = order_.emplace(GlobalOrder::of(problem, layout)).variables_hash;
  const auto hash = [](const std::vector<Index>& numbers) {
    Checksum checksum;
    for (Index k = 0; k < std::ssize(numbers); ++k) checksum.add(k, numbers[k]);
    return checksum.value();
  };
  const auto flag = [](bool value) { return Index{value ? 1 : 0}; };
  const std::array<Index, 3> sizes = {layout.rows.size(), layout.columns.size(),
                                      scaled.form.b.local().size(Side::rows)};
  signature_ = {hash({variables, flag(scaled.rows.is_diagonal()),
                      flag(scaled.columns.is_diagonal()), flag(layout.has_lead)}),
                hash(scaled.form.communicator().concatenate<Index>(sizes))};
}

bool Keeper::is_due() const {
  return checkpoint_ != nullptr && since_saved_.seconds() >= checkpoint_->interval_seconds();
}

void Keeper::save(const Visit& visit) {
  if (!order_) return;
  checkpoint_->save([&, &order = *order_](Store& store) {
    Archive archive(store, order, true);
    archive.scalars("signature", signature_.of_layout, signature_.of_ranks, model_hash_);
    visit(archive);
  });
  since_saved_ = {};
}

bool Keeper::load(const Visit& visit, const Visit& salvage) {
  if (!order_) return false;
  return checkpoint_->load([&, &order = *order_](Store& store) {
    Signature saved;
    Index saved_model = 0;
    Archive(store, order, false).scalars("signature", saved.of_layout, saved.of_ranks, saved_model);
    if (saved_model != model_hash_)
      throw InputError("cannot resume, as the checkpoint is of another loss, penalty or kappa");
    Archive archive(store, order, saved.of_ranks == signature_.of_ranks);
    (saved.of_layout == signature_.of_layout ? visit : salvage)(archive);
  });
}

}  // namespace cleave

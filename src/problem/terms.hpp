#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "cleave/function.hpp"
#include "kernels/spans.hpp"
#include "parallel/agree.hpp"
#include "parallel/partition.hpp"

namespace cleave {

/// The sum of this rank's functions over consecutive ranges of one vector. Nothing here is
/// collective, and what a function throws is deferred.
class Terms {
 public:
  struct Term {
    Range range;
    FunctionPtr function;
    const SeparableFunction* separable = nullptr;  ///< The same function, if it is separable.
  };

  explicit Terms(DeferredError& error) : error_(&error) {}
  /// Adds a function of the next `size` entries.
  void append(FunctionPtr function, Index size);

  [[nodiscard]] const std::vector<Term>& list() const { return terms_; }
  [[nodiscard]] Index size() const { return terms_.empty() ? 0 : terms_.back().range.end; }
  [[nodiscard]] bool is_separable() const { return is_separable_; }

  [[nodiscard]] const Function& function_at(Index entry) const { return *term_at(entry)->function; }

  /// The prox on the entries from `first` on, entry i with the step `step_of(i)`. A term that is
  /// not separable must be covered whole, and takes the step of its first entry.
  template <class StepOf>
  void prox(Index first, Span v, const StepOf& step_of) const {
    visit(first, v, step_of, &SeparableFunction::prox_at, &Function::prox);
  }
  template <class StepOf>
  void conjugate_prox(Index first, Span v, const StepOf& step_of) const {
    visit(first, v, step_of, &SeparableFunction::conjugate_prox_at, &Function::conjugate_prox);
  }

  /// The sum of the terms that lie in a range of the whole vector z.
  [[nodiscard]] double value(ConstSpan z, Range range) const;
  /// The same for the conjugates; infinite if one is unknown.
  [[nodiscard]] double conjugate(ConstSpan s, Range range) const;
  /// SeparableFunction::slopes_at; the whole line under other terms.
  void slopes(Index first, Span lowest, Span highest) const;

 private:
  [[nodiscard]] std::vector<Term>::const_iterator term_at(Index entry) const {
    return std::ranges::partition_point(
        terms_, [entry](const Term& term) { return term.range.end <= entry; });
  }

  /// Calls work(term, the part of it in `range`) for each term that has such a part.
  template <class Work>
  void for_each_in(Range range, const Work& work) const {
    if (range.empty()) return;
    auto term = term_at(range.begin);
    error_->attempt([&] {
      for (; term != terms_.end() && term->range.begin < range.end; ++term) {
        work(*term, overlap(term->range, range));
      }
    });
  }

  template <class StepOf, class OnChunk, class OnWhole>
  void visit(Index first, Span v, const StepOf& step_of, OnChunk on_chunk, OnWhole on_whole) const {
    for_each_in({first, first + std::ssize(v)}, [&](const Term& term, Range part) {
      if (term.separable == nullptr) {
        (*term.function.*on_whole)(v.subspan(part.begin - first, part.size()), step_of(part.begin));
        return;
      }
      std::array<double, chunk_size> steps;
      for_each_chunk(part, [&](Range chunk) {
        for (Index i = 0; i < chunk.size(); ++i) steps[i] = step_of(chunk.begin + i);
        (term.separable->*on_chunk)(chunk.begin - term.range.begin,
                                    v.subspan(chunk.begin - first, chunk.size()),
                                    Span(steps).first(chunk.size()));
      });
    });
  }

  std::vector<Term> terms_;
  bool is_separable_ = true;
  DeferredError* error_;
};

}  // namespace cleave

#pragma once

#include <functional>
#include <sstream>
#include <string>
#include <vector>

#include "cleave/array.hpp"
#include "cleave/result.hpp"
#include "cleave/types.hpp"

namespace cleave {

/// Stored state is whole, but is not what its reader needs. Thrown on every rank.
class UnfitState : public InputError {
 public:
  using InputError::InputError;
};

/// Named vectors of numbers, being written or being read. Every call is collective.
class Store {
 public:
  virtual ~Store() = default;

  [[nodiscard]] virtual bool is_reading() const = 0;
  /// That of the file's format: the latest, unless an older file is being read.
  [[nodiscard]] virtual Index version() const = 0;
  /// Whether a member is there to be read. When writing, any is, so one condition serves both.
  [[nodiscard]] virtual bool has(const std::string& name) const = 0;
  /// The length of a member that is being read.
  [[nodiscard]] virtual Index length_of(const std::string& name) const = 0;

  /// Writes the ranks' parts, joined in rank order; or reads parts of their sizes.
  virtual void joined(const std::string& name, Span own) = 0;
  /// Writes the values of rank 0; or reads all, on every rank.
  virtual void whole(const std::string& name, Array<double>& values) = 0;

  /// Numbers that are the same on every rank.
  template <class... Numbers>
  void scalars(const std::string& name, Numbers&... numbers) {
    Array<double> values = {static_cast<double>(numbers)...};
    whole(name, values);
    if (values.size() < sizeof...(numbers))
      throw UnfitState("the checkpoint's '" + name + "' has too few numbers");
    std::size_t next = 0;
    ((numbers = static_cast<Numbers>(values.at(next++))), ...);
  }

  /// A list of numbers, or a string, that rank 0 has, and that all have once it is read.
  template <class List>
  void list(const std::string& name, List& numbers) {
    Array<double> values(numbers.begin(), numbers.end());
    whole(name, values);
    if (is_reading()) numbers.assign(values.begin(), values.end());
  }
};

/// Collective. Writes or reads a history, six numbers to a line.
inline void archive_history(Store& store, const std::string& name, std::vector<Progress>& history) {
  Array<double> v;
  for (const auto& [iteration, seconds, quality] : history) {
    v.insert(v.end(), {static_cast<double>(iteration), seconds, quality.objective, quality.gap,
                       quality.primal_residual, quality.dual_residual});
  }
  store.whole(name, v);
  history.clear();
  for (std::size_t k = 0; k + 6 <= v.size(); k += 6)
    history.push_back(
        {static_cast<Index>(v[k]), v[k + 1], {v[k + 2], v[k + 3], v[k + 4], v[k + 5]}});
}

/// Collective. Writes or reads phases: their names as lines of text, and two numbers for each.
inline void archive_phases(Store& store, const std::string& name, std::vector<Phase>& phases) {
  std::string names;
  Array<double> numbers;
  for (const Phase& phase : phases) {
    names += phase.name + '\n';
    numbers.insert(numbers.end(), {static_cast<double>(phase.iterations), phase.seconds});
  }
  store.list(name + "_names", names);
  store.whole(name, numbers);
  phases.clear();
  std::istringstream lines(names);
  for (std::size_t k = 0; k + 2 <= numbers.size() && std::getline(lines, names); k += 2)
    phases.push_back({names, static_cast<Index>(numbers[k]), numbers[k + 1]});
}

/// Where the engine keeps its state. Every call but `interval_seconds` is collective.
class Checkpoint {
 public:
  using Visit = std::function<void(Store&)>;

  virtual ~Checkpoint() = default;

  [[nodiscard]] virtual double interval_seconds() const = 0;
  /// Has `visit` read the state to resume from, which is gone once a visit has ended without
  /// throwing. Returns false if there is none.
  virtual bool load(const Visit& visit) = 0;
  /// Replaces the stored state by what `visit` writes, or leaves it whole and throws.
  virtual void save(const Visit& visit) = 0;
};

}  // namespace cleave

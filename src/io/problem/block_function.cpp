#include "io/problem/block_function.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/hdf5/matrix.hpp"
#include "io/wording.hpp"

namespace cleave::io {
namespace {

class StoredParameters final : public functions::ParameterSource {
 public:
  StoredParameters(const hdf5::Input& block, Index size, Range part)
      : block_(block), size_(size), part_(part) {}

  [[nodiscard]] std::optional<Parameter> per_coordinate(std::string_view name) const override {
    const std::string key(name);
    if (!block_.has(key) || block_.at(key).shape().empty()) {
      const std::optional<std::vector<double>> values = vector(name);
      if (!values) return {};
      if (values->size() == 1) return values->front();
      check_length(block_, "attribute '" + key + "' ", std::ssize(*values));
      return Array<double>(values->begin() + part_.begin, values->begin() + part_.end);
    }
    const hdf5::Input dataset = block_.at(key);
    check_length(dataset, "", dataset.length());
    dataset.check_is_stored();
    Array<double> values(part_.size());
    dataset.read(part_, Span(values));
    return values;
  }

  [[nodiscard]] std::optional<double> scalar(std::string_view name) const override {
    const std::optional<std::vector<double>> values = vector(name);
    if (values && values->size() != 1) block_.refuse(fmt::format("'{}' must be one number", name));
    return values ? std::optional(values->front()) : std::nullopt;
  }

  [[nodiscard]] std::optional<Index> integer(std::string_view name) const override {
    const std::optional<double> value = scalar(name);
    if (!value) return {};
    if (*value != std::round(*value) || std::abs(*value) > 1e15) {
      block_.refuse(fmt::format("'{}' is {}, but must be a whole number", name, *value));
    }
    return static_cast<Index>(*value);
  }

  [[nodiscard]] std::optional<std::vector<double>> vector(std::string_view name) const override {
    const std::string key(name);
    if (block_.has_attribute(key)) return block_.attribute_list<double>(key);
    if (block_.has(key)) return block_.at(key).read_all<double>();
    return {};
  }

  [[nodiscard]] std::optional<Matrix> matrix(std::string_view name) const override {
    if (!block_.has(std::string(name))) return {};
    const hdf5::StoredMatrix stored(block_.at(std::string(name)));
    stored.check_is_stored();
    return stored.read_rows({0, stored.rows()});
  }

 private:
  void check_length(const hdf5::Input& place, const std::string& what, Index length) const {
    if (length != size_)
      place.refuse(fmt::format("{}has {} numbers, but A has {} columns", what, length, size_));
  }

  const hdf5::Input& block_;
  Index size_;
  Range part_;
};

/// Runs the work, and puts the block's place before a message that has none.
template <class Work>
decltype(auto) naming(const hdf5::Input& block, const Work& work) {
  try {
    return work();
  } catch (const InputError& error) {
    if (std::string_view(error.what()).starts_with(block.place())) throw;
    block.refuse(error.what());
  }
}

}  // namespace

const functions::CatalogueEntry& identify_function(const hdf5::Input& block) {
  const std::string name = block.text_attribute("function");
  const functions::CatalogueEntry& entry = naming(
      block, [&]() -> const functions::CatalogueEntry& { return functions::find_function(name); });
  const std::vector<std::string_view> known = entry.parameters();
  std::vector<std::string> given = block.attribute_names();
  std::erase(given, "function");
  std::erase(given, "row_offset");
  for (const std::string& member : block.members()) {
    if (std::ranges::count(given, member) > 0) {
      block.refuse(fmt::format("{} is both an attribute and a dataset", excerpt(member)));
    }
    if (member != "A") given.push_back(member);
  }
  // A misspelt parameter would otherwise silently take its default.
  for (const std::string& parameter : given) {
    if (std::ranges::count(known, parameter) > 0) continue;
    block.refuse(fmt::format("{} is not a parameter of {}, which takes: {}", excerpt(parameter),
                             name, fmt::join(known, ", ")));
  }
  return entry;
}

FunctionPtr read_function(const hdf5::Input& block, Index size, Range part) {
  const functions::CatalogueEntry& entry =
      functions::find_function(block.text_attribute("function"));
  const auto read = [&](Range range) {
    FunctionPtr function = entry.make(StoredParameters(block, size, range));
    function->check(range.size());
    return function;
  };
  return naming(block, [&] {
    try {
      return read(part);
    } catch (const InputError&) {
      // The whole block gives the message, so that it counts positions as the file does.
      if (part.size() < size) read({0, size});
      throw;
    }
  });
}

}  // namespace cleave::io

#include "io/data/hdf5/shards.hpp"

#include <fmt/core.h>

#include <cmath>
#include <map>

#include "io/data/hdf5/matlab.hpp"
#include "io/hdf5/storage_check.hpp"
#include "io/limits.hpp"
#include "io/text/spelling.hpp"
#include "io/text/tokens.hpp"
#include "io/unite.hpp"
#include "io/versions.hpp"
#include "io/wording.hpp"
#include "parallel/agree.hpp"
#include "parallel/option_names.hpp"

namespace cleave::io::hdf5 {
namespace {

/// The object that an option names, or else the usual one.
Input object_for(const Input& root, std::string_view option,
                 const std::optional<std::string>& given, const std::string& usual) {
  // A converted file answers to the names of its source's columns too.
  const bool is_alias = given && !root.has(*given) && root.has(usual) &&
                        root.at(usual).has_attribute("column") &&
                        lower_case(root.at(usual).text_attribute("column")) == lower_case(*given);
  try {
    return root.at(is_alias ? usual : given.value_or(usual));
  } catch (const InputError& error) {
    if (given) throw;
    throw InputError(fmt::format("{}; {} names another", error.what(), option));
  }
}

Input row_vector(const Shard& shard, std::string_view option,
                 const std::optional<std::string>& given, const std::string& usual) {
  Input vector = object_for(shard.root, option, given, usual);
  vector.check_is_stored();
  if (vector.length() == shard.rows.size()) return vector;
  std::string advice;
  if (vector.length() == shard.matrix.columns()) {
    advice = shard.matrix.is_transposed()
                 ? fmt::format("; {} reads it as it is stored",
                               option_name("DataFiles::transpose = false"))
                 : fmt::format("; it looks transposed, as MATLAB and R save it, which {} undoes",
                               option_name("DataFiles::transpose = true"));
  }
  vector.refuse(fmt::format("has {} entries, but the matrix has {} rows{}", vector.length(),
                            shard.rows.size(), advice));
}

void append_numbers(const Input& vector, Range entries, double least, Array<double>& values) {
  values.resize(values.size() + entries.size());
  const Span added = Span(values).last(entries.size());
  vector.read(entries, added);
  for (Index k = 0; k < entries.size(); ++k) {
    if (std::isfinite(added[k]) && added[k] >= least) continue;
    vector.refuse(fmt::format("entry [{}] is {}, and must {}", entries.begin + k, added[k],
                              std::isfinite(added[k]) ? "not be negative" : "be finite"));
  }
}

/// The labels that one rank has met, with codes in the order of meeting.
using LabelCodes = std::map<std::string, Index>;

/// From strings, or from positions in the list that the attribute `labels` names.
void append_labels(const Input& root, const Input& vector, Range entries, LabelCodes& codes,
                   Array<double>& values) {
  const auto code_of = [&](Index entry, const std::string& label) {
    if (label.empty()) vector.refuse(fmt::format("entry [{}] is empty", entry));
    if (std::ssize(codes) > limits::labels) {
      vector.refuse(fmt::format("has over {} different labels", limits::labels));
    }
    return static_cast<double>(codes.try_emplace(label, std::ssize(codes)).first->second);
  };
  if (vector.holds_text()) {
    Index entry = entries.begin;
    for (const std::string& text : vector.read_strings(entries)) {
      values.push_back(code_of(entry++, level_of(text)));
    }
    return;
  }
  const std::vector<std::string> labels =
      fully_written(root.at(vector.text_attribute("labels"))).read_strings();
  append_numbers(vector, entries, 0, values);
  Index entry = entries.begin;
  for (double& value : Span(values).last(entries.size())) {
    if (value >= static_cast<double>(labels.size()) || value != std::floor(value)) {
      vector.refuse(
          fmt::format("entry [{}] is {}, which is the position of no label", entry, value));
    }
    value = code_of(entry++, labels[static_cast<std::size_t>(value)]);
  }
}

/// Collective. Turns each rank's codes into positions among the labels of all, or into the numbers
/// that all of those spell.
void settle_label_codes(const Communicator& communicator, const LabelCodes& codes, Dataset& data) {
  std::vector<std::string> own(codes.size());
  for (const auto& [label, code] : codes) own[code] = label;
  data.labels = unite(communicator, own);
  const bool are_numbers = std::ranges::all_of(data.labels, is_number);
  std::vector<double> meanings(own.size());
  for (std::size_t code = 0; code < own.size(); ++code) {
    meanings[code] = std::ranges::lower_bound(data.labels, own[code]) - data.labels.begin();
    if (are_numbers) parse_number(own[code], meanings[code]);
  }
  for (double& value : data.target) value = meanings[static_cast<std::size_t>(value)];
  if (are_numbers) data.labels.clear();
}

}  // namespace

std::vector<Shard> open_shards(const DataRequest& request) {
  std::vector<Shard> shards;
  for (const std::string& path : request.paths) {
    Input root = Input::open(path);
    check_version(root, path, data_format);
    StoredMatrix matrix(object_for(root, option_name("DataFiles::matrix"), request.matrix, "X"));
    const bool is_dense = matrix.encoding() == StoredMatrix::Encoding::dense;
    if (request.transpose.value_or(is_dense && is_from_matlab(matrix.object()))) matrix.transpose();
    if (!shards.empty() && matrix.columns() != shards.front().matrix.columns()) {
      matrix.object().refuse(fmt::format("has {} columns, but {} has {}", matrix.columns(),
                                         request.paths.front(), shards.front().matrix.columns()));
    }
    const Index first = shards.empty() ? 0 : shards.back().rows.end;
    const Range rows = {first, first + matrix.rows()};
    const bool is_in_doubt = is_dense && matrix.rows() == matrix.columns() && matrix.rows() > 1 &&
                             !request.transpose && !matrix.is_transposed() &&
                             !root.has_attribute("format");
    shards.push_back({std::move(root), std::move(matrix), rows, is_in_doubt});
  }
  return shards;
}

Input target_of(const Shard& shard, const DataRequest& request) {
  return object_for(shard.root, option_name("DataFiles::target"), request.target, "y");
}

bool check_storage(const Communicator& communicator, const DataRequest& request,
                   std::span<const Shard> shards) {
  StorageCheck check(communicator, Gap::Kind::blank);
  agree(communicator, [&] {
    for (const Shard& shard : shards) {
      shard.matrix.check_is_stored();
      check.add_shared(shard.matrix.object());
      if (request.fit != nullptr) continue;
      check.add_shared(target_of(shard, request));
      if (!request.weights && !shard.root.has("weights")) continue;
      check.add_shared(
          object_for(shard.root, option_name("DataFiles::weights"), request.weights, "weights"));
    }
  });
  return check.finish(request.on_message);
}

void read_target(const Communicator& communicator, const DataRequest& request,
                 std::span<const Shard> shards, Range wanted, Dataset& data) {
  std::vector<Input> vectors;
  const bool is_text = agree(communicator, [&] {
    const auto stands_for_text = [&](std::size_t k) {
      return vectors[k].holds_text() || vectors[k].has_attribute("labels");
    };
    for (const Shard& shard : shards) {
      vectors.push_back(row_vector(shard, option_name("DataFiles::target"), request.target, "y"));
      if (stands_for_text(vectors.size() - 1) == stands_for_text(0)) continue;
      vectors.back().refuse("is text in one file, and numbers in another");
    }
    return stands_for_text(0);
  });
  LabelCodes codes;
  agree(communicator, [&] {
    data.target.reserve(wanted.size());
    for (std::size_t k = 0; k < shards.size(); ++k) {
      if (is_text) {
        append_labels(shards[k].root, vectors[k], shards[k].own(wanted), codes, data.target);
      } else {
        append_numbers(vectors[k], shards[k].own(wanted), -infinity, data.target);
      }
    }
  });
  if (is_text) settle_label_codes(communicator, codes, data);
}

Array<double> read_weights(const Communicator& communicator, const DataRequest& request,
                           std::span<const Shard> shards, Range wanted) {
  const auto has_weights = [](const Shard& shard) { return shard.root.has("weights"); };
  return agree(communicator, [&] {
    Array<double> weights;
    if (!request.weights && std::ranges::none_of(shards, has_weights)) return weights;
    for (const Shard& shard : shards) {
      append_numbers(
          row_vector(shard, option_name("DataFiles::weights"), request.weights, "weights"),
          shard.own(wanted), 0, weights);
    }
    return weights;
  });
}

}  // namespace cleave::io::hdf5

#include "io/checkpoint/checkpoint_file.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <utility>

#include "io/checkpoint/identity.hpp"
#include "io/versions.hpp"
#include "io/wording.hpp"
#include "kernels/argument_checks.hpp"
#include "parallel/agree.hpp"
#include "parallel/option_names.hpp"

namespace cleave {
namespace io {

CheckpointFile::CheckpointFile(const Communicator& communicator, CheckpointSettings settings,
                               const Options& options, const std::vector<std::string>& inputs)
    : communicator_(communicator),
      settings_(std::move(settings)),
      destination_(communicator, settings_.path,
                   settings_.data ? settings_.data->all_paths() : inputs) {
  check_number("the time between checkpoints", settings_.every_seconds, Rule::nonnegative);
  destination_.take_over_temporaries();
  add_to_identity(identity_of(options));
  if (settings_.data) add_to_identity(identity_of(communicator, *settings_.data));
  std::error_code ignored;
  if (!communicator.any(communicator.is_root() && std::filesystem::exists(settings_.path, ignored)))
    return;
  if (!settings_.resume) {
    throw InputError(fmt::format("{} exists: add {} to go on from it, or remove it to start afresh",
                                 settings_.path, option_name("CheckpointSettings::resume = true")));
  }
  open();
}

void CheckpointFile::add_to_identity(const std::vector<IdentityEntry>& entries) {
  for (const auto& [key, name, value] : entries) {
    settings_.identity[key] = value;
    names_of_keys_[key] = name;
  }
}

void CheckpointFile::open() {
  const auto unless_damaged = [](const auto& work) {
    try {
      return work();
    } catch (const InputError& error) {
      throw InputError(
          fmt::format("cannot resume, as the checkpoint is damaged or is none: {}", error.what()));
    }
  };
  hdf5::Input file = unless_damaged([&] {
    return agree(communicator_, [&] { return open_marked(settings_.path, checkpoint_format); });
  });
  agree(communicator_, [&] { check_version(file, settings_.path, checkpoint_format); });
  StoreReader& reader = reader_.emplace(communicator_, std::move(file));
  unless_damaged([&] { reader.verify(); });
  agree(communicator_, [&] { check_identity(reader.file()); });
}

void CheckpointFile::check_identity(const hdf5::Input& file) const {
  const std::vector<std::string> keys = file.at("identity/keys").read_strings();
  const std::vector<std::string> values = file.at("identity/values").read_strings();
  std::map<std::string, std::pair<std::string, std::string>> then_and_now;
  for (std::size_t k = 0; k < std::min(keys.size(), values.size()); ++k)
    then_and_now[keys[k]].first = values[k];
  for (const auto& [key, value] : settings_.identity) then_and_now[key].second = value;
  const auto shown = [](const std::string& value) { return value.empty() ? "not given" : value; };
  for (const auto& [key, pair] : then_and_now) {
    if (pair.first == pair.second) continue;
    throw InputError(fmt::format(
        "cannot resume, as {} is the checkpoint of another run: {} was {} there, and is {} here",
        settings_.path, names_of_keys_.contains(key) ? names_of_keys_.at(key) : key,
        shown(pair.first), shown(pair.second)));
  }
}

void CheckpointFile::attach(Visit visit) {
  attached_ = std::move(visit);
  if (reader_) attached_(*reader_);
}

bool CheckpointFile::load(const Visit& visit) {
  if (!reader_) return false;
  visit(*reader_);
  reader_.reset();
  return true;
}

void CheckpointFile::save(const Visit& visit) {
  std::vector<std::string> keys;
  std::vector<std::string> values;
  for (const auto& [key, value] : settings_.identity) {
    keys.push_back(key);
    values.push_back(value);
  }
  destination_.replace([&](const std::string& path) {
    hdf5::Output file(communicator_, path);
    mark_as(file, checkpoint_format);
    file.write_strings("/identity/keys", keys);
    file.write_strings("/identity/values", values);
    StoreWriter writer(communicator_, file);
    if (attached_) attached_(writer);
    visit(writer);
    file.close();
  });
}

}  // namespace io

std::shared_ptr<Checkpoint> checkpoint_file(MPI_Comm communicator,
                                            const CheckpointSettings& settings,
                                            const Options& options) {
  return std::make_shared<io::CheckpointFile>(Communicator(communicator), settings, options);
}

}  // namespace cleave

#pragma once

#include <CLI/CLI.hpp>
#include <map>
#include <string>

#include "io/data/read_dataset.hpp"

namespace cleave::cli {

/// The data files, and the flags that every command which reads them takes.
void add_file_flags(CLI::App& command, io::DataRequest& data);

/// The flags that say what each column is for. Later flags join their group.
void add_column_flags(CLI::App& command, io::DataRequest& data);

/// The files that the request reads.
[[nodiscard]] std::vector<std::string> input_files(const io::DataRequest& data);

/// The flags that decide which numbers the files give, with their values or none.
[[nodiscard]] std::map<std::string, std::string> reading_identity(const io::DataRequest& data);

}  // namespace cleave::cli

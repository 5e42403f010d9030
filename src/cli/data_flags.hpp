#pragma once

#include <CLI/CLI.hpp>

#include "cleave/data_files.hpp"

namespace cleave::cli {

/// The data files, and the flags that every command which reads them takes.
void add_file_flags(CLI::App& command, DataFiles& data);

/// The flags that say what each column is for. Later flags join their group.
void add_column_flags(CLI::App& command, DataFiles& data);

}  // namespace cleave::cli

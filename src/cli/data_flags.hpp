#pragma once

#include <CLI/CLI.hpp>
#include "io/read_dataset.hpp"

namespace cleave::cli {

/// The data files, and the flags that every command which reads them takes. Later flags join their
/// group.
void add_file_flags(CLI::App& command, io::DataRequest& data);

/// The flags that say which columns a fit uses, and how the ranks divide them.
void add_column_flags(CLI::App& command, io::DataRequest& data);

}  // namespace cleave::cli

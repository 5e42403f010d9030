#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "cleave/options.hpp"
#include "parallel/communicator.hpp"

namespace cleave::cli {

/// The text with its control characters spelled out, so that data cannot steer a terminal.
[[nodiscard]] std::string printable(std::string_view text);

/// Such as "1 row" or "1,000 rows".
[[nodiscard]] std::string counted(Index count, std::string_view noun);

/// To standard error, on one line. Any rank may call these, and a failure is ignored.
void print_message(Severity severity, std::string_view message);
void print_error(std::string_view message);

/// To standard output. Throws Error if it cannot be written.
void print_answer(std::string_view text);

/// Collective. Rank 0 alone composes and prints the answer; a failure throws on every rank.
void print_answer(const Communicator& communicator, const std::function<std::string()>& compose);

}  // namespace cleave::cli

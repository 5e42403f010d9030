#include "cli/console.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <cstdio>
#include <system_error>

#include "parallel/agree.hpp"

namespace cleave::cli {
namespace {

/// In one write, so that the lines of different ranks do not mix.
void print_line(std::string_view label, std::string_view message) {
  std::fputs(fmt::format("{}{}\n", label, printable(message)).c_str(), stderr);
}

}  // namespace

std::string printable(std::string_view text) {
  std::string shown;
  for (const char character : text) {
    const auto byte = static_cast<unsigned char>(character);
    if (byte < 0x20 || byte == 0x7f) {
      shown += fmt::format("\\x{:02x}", byte);
    } else {
      shown += character;
    }
  }
  return shown;
}

std::string counted(Index count, std::string_view noun) {
  return fmt::format("{} {}{}", fmt::group_digits(count), noun, count == 1 ? "" : "s");
}

void print_message(Severity severity, std::string_view message) {
  print_line(severity == Severity::warning ? "cleave: warning: " : "", message);
}

void print_error(std::string_view message) { print_line("cleave: error: ", message); }

void print_answer(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw Error("cannot write to standard output: " + std::generic_category().message(errno));
  }
}

void print_answer(const Communicator& communicator, const std::function<std::string()>& compose) {
  agree(communicator, [&] {
    if (communicator.is_root()) print_answer(compose());
  });
}

}  // namespace cleave::cli

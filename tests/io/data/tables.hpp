#pragma once

#include <fmt/core.h>

#include "io/data/reading.hpp"

namespace cleave::io {

class Table : public Reading {
 protected:
  Table() { request.target = "y"; }

  /// A header "x,y" and `count` rows, with `cell(i)` for x.
  template <class Cell>
  static std::string column_of(int count, const Cell& cell) {
    std::string text = "x,y\n";
    for (int i = 0; i < count; ++i) text += fmt::format("{},{}\n", cell(i), i);
    return text;
  }

  /// Checks that the last reading said something with these facts, and forgets what it said.
  void expect_message(const Facts& facts) {
    EXPECT_THAT(messages, testing::Contains(mentions(facts)));
    messages.clear();
  }
};

}  // namespace cleave::io

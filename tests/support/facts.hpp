#pragma once

#include <gmock/gmock.h>

#include <string>
#include <vector>

namespace cleave {

/// What a message must mention, in any order and amid any wording: a place, a value, an option.
struct Facts {
  Facts(const char* fact) : parts{fact} {}
  Facts(std::string fact) : parts{std::move(fact)} {}
  Facts(std::initializer_list<std::string> facts) : parts(facts) {}

  std::vector<std::string> parts;
};

inline testing::Matcher<std::string> mentions(const Facts& facts) {
  std::vector<testing::Matcher<std::string>> each;
  each.reserve(facts.parts.size());
  for (const std::string& part : facts.parts) each.emplace_back(testing::HasSubstr(part));
  return testing::AllOfArray(each);
}

}  // namespace cleave

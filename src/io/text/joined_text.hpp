#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "parallel/communicator.hpp"

namespace cleave::io {

// Both join the ranks' texts in rank order. They are collective, and throw Error on all ranks or
// none.

/// Each rank writes its own part of a file that exists.
void write_joined_text(const Communicator& communicator, const std::string& path,
                       std::string_view own);

/// Rank 0 gets the text a piece at a time.
void pass_joined_text(const Communicator& communicator, std::string_view own,
                      const std::function<void(std::string_view)>& on_root);

}  // namespace cleave::io

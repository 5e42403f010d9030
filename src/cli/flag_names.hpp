#pragma once

namespace cleave::cli {

/// From now on, the library's messages name flags in place of the options that they set.
void name_options_by_flags();

}  // namespace cleave::cli

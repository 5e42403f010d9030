#pragma once

#include <iconv.h>

#include <memory>
#include <string>
#include <string_view>

namespace cleave::io {

/// Turns bytes of one encoding into UTF-8.
class Decoder {
 public:
  /// `encoding` is a name that iconv knows.
  explicit Decoder(const char* encoding);

  /// Moves whole characters from the front of `bytes` to the end of `text`. Returns false at bytes
  /// that are not valid; a character that is merely incomplete is left in `bytes`.
  bool decode(std::string_view& bytes, std::string& text);

 private:
  struct Close {
    void operator()(iconv_t state) const { iconv_close(state); }
  };
  std::unique_ptr<std::remove_pointer_t<iconv_t>, Close> state_;
};

/// The text itself if it is valid UTF-8, and otherwise its reading as Windows-1252.
[[nodiscard]] std::string to_utf8(std::string_view text);

/// Whether a byte of UTF-8 is other than the first of its character.
[[nodiscard]] inline bool continues_character(unsigned char byte) { return byte >> 6U == 2; }

}  // namespace cleave::io

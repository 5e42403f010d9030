#include "io/text/encoding.hpp"

#include <algorithm>
#include <cerrno>
#include <cstdint>

#include "cleave/types.hpp"

namespace cleave::io {

Decoder::Decoder(const char* encoding) {
  iconv_t state = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(state) == -1) {
    throw InputError(std::string("this system's iconv knows no encoding ") + encoding);
  }
  state_.reset(state);
}

bool Decoder::decode(std::string_view& bytes, std::string& text) {
  // Enough for a character of any size from each byte.
  std::size_t room = 4 * bytes.size();
  text.resize(text.size() + room);
  char* output = text.data() + text.size() - room;
  char* input = const_cast<char*>(bytes.data());  // iconv only reads it.
  std::size_t left = bytes.size();
  errno = 0;
  iconv(state_.get(), &input, &left, &output, &room);
  const bool is_valid = left == 0 || errno == EINVAL;
  text.resize(text.size() - room);
  bytes = {input, left};
  return is_valid;
}

std::string to_utf8(std::string_view text) {
  if (std::ranges::all_of(text, [](unsigned char byte) { return byte < 128; })) {
    return std::string(text);
  }
  std::string decoded;
  if (std::string_view rest = text; Decoder("UTF-8").decode(rest, decoded) && rest.empty()) {
    return decoded;
  }
  decoded.clear();
  Decoder windows("WINDOWS-1252");
  while (!windows.decode(text, decoded)) {
    decoded += "\uFFFD";
    text.remove_prefix(1);
  }
  return decoded;
}

}  // namespace cleave::io

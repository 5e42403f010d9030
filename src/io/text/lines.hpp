#pragma once

#include <string>
#include <string_view>

#include "io/text/stream.hpp"
#include "io/wording.hpp"

namespace cleave::io {

/// Where a line starts.
struct TextPosition {
  Index offset = 0;
  Index lines_before = 0;
};

/// Reads lines that end in LF, CR LF or CR, holding one block of the text at a time.
class LineReader {
 public:
  static constexpr std::size_t padding = 8;

  explicit LineReader(std::string path, TextPosition start = {}, const std::string& encoding = "",
                      HeldText held = nullptr);

  /// Moves to the next line; false at the end of the file.
  bool next();
  /// Without its ending. Valid until `next`. An LF, a CR or a null follows it, and `padding` bytes
  /// from there on may be read.
  [[nodiscard]] std::string_view line() const { return line_; }
  [[nodiscard]] Place place() const { return {path_, position_.lines_before}; }
  /// Of the line that `next` reads.
  [[nodiscard]] TextPosition position() const { return position_; }
  /// Whether only a few blanks, separators and line endings follow this line.
  [[nodiscard]] bool is_last() const {
    return end_ - begin_ < lookahead && is_exhausted_ &&
           std::string_view(buffer_.data(), end_).find_first_not_of(" \t,;|\r\n\x1A", begin_) ==
               std::string_view::npos;
  }
  [[nodiscard]] const std::string& encoding() const { return stream_.encoding(); }

 private:
  /// Bytes in view after a line's ending: to tell CR from CR LF, and for `is_last`.
  static constexpr std::size_t lookahead = 1024;

  [[nodiscard]] std::size_t find(char byte) const;
  void refill();

  std::string path_;
  TextStream stream_;
  TextPosition position_;
  std::string buffer_;
  std::string_view line_;
  std::size_t begin_ = 0;
  std::size_t end_ = 0;
  // The next LF and CR, or end_. Remembered so that the absent kind is sought once a block.
  std::size_t feed_ = 0;
  std::size_t return_ = 0;
  bool is_exhausted_ = false;
};

}  // namespace cleave::io

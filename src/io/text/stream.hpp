#pragma once

#include <zlib.h>

#include <memory>
#include <optional>
#include <span>
#include <string>

#include "cleave/array.hpp"
#include "cleave/types.hpp"
#include "io/text/encoding.hpp"

namespace cleave::io {

/// The text of a file, in memory.
using HeldText = std::shared_ptr<const Array<char>>;

/// The text of a file: inflated if it is gzipped, without its byte-order mark, and as UTF-8 if it
/// is UTF-16 or UTF-32. Sizes and offsets count bytes of this text. Failures throw InputError.
class TextStream {
 public:
  /// `encoding` is a name that iconv knows, or none to go by the first bytes. If the text is
  /// `held`, the file is not opened.
  TextStream(std::string path, const std::string& encoding, HeldText held = nullptr);

  /// The whole text if the file is gzipped and gives at most so many bytes. Otherwise null.
  [[nodiscard]] static HeldText inflate(const std::string& path, const std::string& encoding,
                                        Index most_bytes);

  /// Reads through the file unless it is plain.
  [[nodiscard]] static Index size_of(const std::string& path, const std::string& encoding);

  /// What the text is decoded from; empty if its bytes pass as they are.
  [[nodiscard]] const std::string& encoding() const { return encoding_; }

  /// Returns the number of bytes read, which is 0 only at the end.
  Index read(std::span<char> buffer);
  /// Returns the number of bytes skipped, fewer only at the end. A plain file is not read.
  Index skip(Index bytes);

 private:
  struct Close {
    void operator()(gzFile file) const { gzclose(file); }
  };
  Index read_undecoded(std::span<char> buffer);
  void decode_more(Decoder& decoder);

  std::string path_;
  std::string encoding_;
  std::unique_ptr<gzFile_s, Close> file_;
  std::optional<Decoder> decoder_;
  std::string undecoded_;
  std::string decoded_;
  HeldText held_;
  Index held_offset_ = 0;
};

}  // namespace cleave::io

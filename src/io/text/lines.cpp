#include "io/text/lines.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>

#include "io/limits.hpp"

namespace cleave::io {

LineReader::LineReader(std::string path, TextPosition start, const std::string& encoding,
                       HeldText held)
    : path_(std::move(path)),
      stream_(path_, encoding, std::move(held)),
      position_(start),
      buffer_((1U << 17U) + padding, '\0') {
  stream_.skip(start.offset);
}

std::size_t LineReader::find(char byte) const {
  return std::min(std::string_view(buffer_.data(), end_).find(byte, begin_), end_);
}

void LineReader::refill() {
  std::memmove(buffer_.data(), buffer_.data() + begin_, end_ - begin_);
  end_ -= begin_;
  begin_ = 0;
  if (end_ + padding == buffer_.size()) {
    if (std::ssize(buffer_) >= limits::line_bytes) {
      throw InputError(fmt::format("{}: the line at byte {} is longer than the limit of {} MiB",
                                   path_, position_.offset, limits::line_bytes >> 20));
    }
    buffer_.resize(2 * end_ + padding);
  }
  const auto room = std::span(buffer_).first(buffer_.size() - padding);
  while (end_ < room.size() && !is_exhausted_) {
    const Index count = stream_.read(room.subspan(end_));
    end_ += count;
    is_exhausted_ = count == 0;
  }
  buffer_[end_] = '\0';
  feed_ = find('\n');
  return_ = find('\r');
}

bool LineReader::next() {
  if (feed_ < begin_) feed_ = find('\n');
  if (return_ < begin_) return_ = find('\r');
  while (std::min(feed_, return_) + 2 + lookahead >= end_ && !is_exhausted_) refill();
  // DOS ends a file with Ctrl-Z.
  if (begin_ == end_ || (begin_ + 1 == end_ && buffer_[begin_] == '\x1A')) return false;

  const std::size_t ending = std::min(feed_, return_);
  const std::size_t following = std::min(end_, (feed_ == return_ + 1 ? feed_ : ending) + 1);
  line_ = {buffer_.data() + begin_, ending - begin_};
  position_.offset += static_cast<Index>(following - begin_);
  ++position_.lines_before;
  begin_ = following;
  return true;
}

}  // namespace cleave::io

#include "io/text/stream.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <limits>

namespace cleave::io {
namespace {

constexpr Index stream_block = Index{1} << 16;

struct Signature {
  Index mark_size = 0;
  const char* encoding = nullptr;  ///< Null for those that extend ASCII.
};

Signature signature_of(std::string_view start) {
  using namespace std::string_view_literals;
  if (start.starts_with("\xEF\xBB\xBF")) return {3};
  if (start.starts_with("\xFF\xFE\0\0"sv)) return {4, "UTF-32LE"};
  if (start.starts_with("\0\0\xFE\xFF"sv)) return {4, "UTF-32BE"};
  if (start.starts_with("\xFF\xFE")) return {2, "UTF-16LE"};
  if (start.starts_with("\xFE\xFF")) return {2, "UTF-16BE"};
  // Without a mark, UTF-16 shows in the zero half of each ASCII character.
  std::string zeros;
  for (const char byte : start) zeros += byte == '\0' ? '0' : '.';
  if (zeros == ".0.0") return {0, "UTF-16LE"};
  if (zeros == "0.0.") return {0, "UTF-16BE"};
  return {};
}

}  // namespace

TextStream::TextStream(std::string path, const std::string& encoding, HeldText held)
    : path_(std::move(path)), held_(std::move(held)) {
  if (held_) return;
  std::error_code ignored;
  const std::filesystem::file_status status = std::filesystem::status(path_, ignored);
  if (is_directory(status)) throw InputError(path_ + ": is a folder; name the files in it");
  if (is_other(status)) {
    throw InputError(path_ +
                     ": is a pipe or a device, which ranks cannot share; save it to a file");
  }
  file_.reset(gzopen(path_.c_str(), "rb"));
  if (!file_) throw InputError(fmt::format("{}: cannot open: {}", path_, std::strerror(errno)));
  gzbuffer(file_.get(), stream_block / 2);

  std::array<char, 4> start{};
  const Signature signature = signature_of(std::string_view(start.data(), read_undecoded(start)));
  gzrewind(file_.get());
  read_undecoded(std::span(start).first(signature.mark_size));
  // A byte-order mark leaves no doubt.
  if (signature.encoding != nullptr) encoding_ = signature.encoding;
  if (signature.mark_size == 0 && !encoding.empty()) encoding_ = encoding;
  if (!encoding_.empty()) decoder_.emplace(encoding_.c_str());
}

Index TextStream::size_of(const std::string& path, const std::string& encoding) {
  return TextStream(path, encoding).skip(std::numeric_limits<Index>::max());
}

HeldText TextStream::inflate(const std::string& path, const std::string& encoding,
                             Index most_bytes) {
  TextStream stream(path, encoding);
  if (gzdirect(stream.file_.get()) == 1) return nullptr;
  Array<char> text(most_bytes + 1);  // Only the pages that are written take memory.
  Index size = 0;
  while (const Index count = stream.read(std::span(text).subspan(size))) {
    size += count;
    if (size > most_bytes) return nullptr;
  }
  text.resize(size);
  return std::make_shared<const Array<char>>(std::move(text));
}

Index TextStream::read_undecoded(std::span<char> buffer) {
  const int count = gzread(file_.get(), buffer.data(), static_cast<unsigned>(buffer.size()));
  if (count == std::ssize(buffer)) return count;
  int code = Z_OK;
  gzerror(file_.get(), &code);
  if (code == Z_OK) return count;
  if (code == Z_ERRNO) {
    throw InputError(fmt::format("{}: cannot read: {}", path_, std::strerror(errno)));
  }
  throw InputError(path_ + ": the gzip data is truncated or damaged");
}

void TextStream::decode_more(Decoder& decoder) {
  std::string block(stream_block, '\0');
  block.resize(read_undecoded(block));
  undecoded_ += block;
  std::string_view rest = undecoded_;
  if (!decoder.decode(rest, decoded_) || (block.empty() && !rest.empty())) {
    throw InputError(fmt::format("{}: is truncated or damaged, or is not {}", path_, encoding_));
  }
  undecoded_.erase(0, undecoded_.size() - rest.size());
}

Index TextStream::read(std::span<char> buffer) {
  if (held_) {
    const char* const first = held_->data() + held_offset_;
    const Index count = skip(std::ssize(buffer));
    std::copy_n(first, count, buffer.data());
    return count;
  }
  if (!decoder_) return read_undecoded(buffer);
  if (decoded_.empty()) decode_more(*decoder_);
  const std::size_t count = decoded_.copy(buffer.data(), buffer.size());
  decoded_.erase(0, count);
  return static_cast<Index>(count);
}

Index TextStream::skip(Index bytes) {
  if (held_) {
    const Index step = std::min(bytes, std::ssize(*held_) - held_offset_);
    held_offset_ += step;
    return step;
  }
  if (!decoder_ && gzdirect(file_.get()) == 1) {
    const Index left = static_cast<Index>(std::filesystem::file_size(path_)) - gztell(file_.get());
    const Index step = std::min(bytes, left);
    if (gzseek(file_.get(), step, SEEK_CUR) < 0) throw InputError(path_ + ": cannot seek");
    return step;
  }
  std::string block(stream_block, '\0');
  Index skipped = 0;
  while (skipped < bytes) {
    const Index count = read(std::span(block).first(std::min(stream_block, bytes - skipped)));
    if (count == 0) break;
    skipped += count;
  }
  return skipped;
}

}  // namespace cleave::io

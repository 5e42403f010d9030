#include <fmt/core.h>
#include <tiffio.h>

#include <array>
#include <cstring>

#include "io/image/formats.hpp"
#include "parallel/partition.hpp"

namespace cleave::io {
namespace {

/// An open TIFF file, which keeps libtiff's first complaint and lets it print none.
class TiffFile {
 public:
  TiffFile(const std::string& path, const char* mode) {
    TIFFOpenOptions* options = TIFFOpenOptionsAlloc();
    if (options == nullptr) throw std::bad_alloc();
    TIFFOpenOptionsSetErrorHandlerExtR(options, &note, &cause_);
    TIFFOpenOptionsSetWarningHandlerExtR(options, &note, nullptr);
    tiff_ = TIFFOpenExt(path.c_str(), mode, options);
    TIFFOpenOptionsFree(options);
  }
  TiffFile(const TiffFile&) = delete;
  TiffFile& operator=(const TiffFile&) = delete;
  ~TiffFile() {
    if (tiff_ != nullptr) TIFFClose(tiff_);
  }

  /// Null if the file could not be opened.
  [[nodiscard]] TIFF* get() const { return tiff_; }
  /// libtiff does not explain every failure.
  [[nodiscard]] std::string cause_or(const char* otherwise) const {
    return cause_.empty() ? otherwise : cause_;
  }
  void forget_cause() { cause_.clear(); }

  template <class Value>
  [[nodiscard]] Index field(std::uint32_t tag, Value if_absent = 0) const {
    TIFFGetFieldDefaulted(tiff_, tag, &if_absent);
    return if_absent;
  }

 private:
  static int note(TIFF* /*tiff*/, void* kept, const char* /*module*/, const char* format,
                  va_list arguments) {
    auto* cause = static_cast<std::string*>(kept);
    if (cause == nullptr || !cause->empty()) return 1;
    std::array<char, 256> text{};
    std::vsnprintf(text.data(), text.size(), format, arguments);
    *cause = text.data();
    return 1;
  }

  std::string cause_;
  TIFF* tiff_ = nullptr;
};

/// How the samples of a TIFF lie in its strips or tiles, both of which are blocks here.
struct TiffLayout {
  explicit TiffLayout(const TiffFile& file)
      : bits(file.field<std::uint16_t>(TIFFTAG_BITSPERSAMPLE)),
        format(file.field<std::uint16_t>(TIFFTAG_SAMPLEFORMAT)),
        colours(file.field<std::uint16_t>(TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK)),
        samples(file.field<std::uint16_t>(TIFFTAG_SAMPLESPERPIXEL)),
        is_planar(file.field<std::uint16_t>(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE),
        is_compressed(file.field<std::uint16_t>(TIFFTAG_COMPRESSION) != COMPRESSION_NONE),
        is_tiled(TIFFIsTiled(file.get()) != 0),
        block_rows(file.field<std::uint32_t>(is_tiled ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP)),
        block_columns(file.field<std::uint32_t>(is_tiled ? TIFFTAG_TILEWIDTH : TIFFTAG_IMAGEWIDTH)),
        row_bytes(is_tiled ? TIFFTileRowSize(file.get()) : TIFFScanlineSize(file.get())) {}

  /// Why the samples cannot be read; empty if they can.
  [[nodiscard]] std::string objection() const {
    if (colours > PHOTOMETRIC_RGB || (colours == PHOTOMETRIC_RGB && samples < 3))
      return "its colours are neither grey nor RGB";
    if (format == SAMPLEFORMAT_UINT && (bits == 1 || bits == 8 || bits == 16)) return "";
    if (format == SAMPLEFORMAT_IEEEFP && (bits == 32 || bits == 64)) return "";
    return fmt::format(
        "its {}-bit samples are neither unsigned with 1, 8 or 16 bits nor floats with 32 or 64",
        bits);
  }

  /// Sample k of a block's row.
  [[nodiscard]] double value(const unsigned char* row, Index k) const {
    const auto load = [&](auto sample) {
      std::memcpy(&sample, row + k * sizeof(sample), sizeof(sample));
      return static_cast<double>(sample);
    };
    double level = 0;
    if (bits == 1) level = (row[k / 8] >> (7 - k % 8)) & 1;
    if (bits == 8) level = row[k] / 255.0;
    if (bits == 16) level = load(std::uint16_t{}) / 65535;
    if (bits >= 32) level = bits == 32 ? load(float{}) : load(double{});
    return colours == PHOTOMETRIC_MINISWHITE ? 1 - level : level;
  }

  Index bits;
  Index format;
  Index colours;
  Index samples;  ///< Of a pixel, with alpha.
  bool is_planar;
  bool is_compressed;
  bool is_tiled;
  Index block_rows;
  Index block_columns;
  Index row_bytes;
};

/// A strip or a tile, with all channels or one of them.
struct TiffBlock {
  Range rows;
  Range columns;
  Range channels;
};

/// libtiff takes an unlisted block to start at byte 0, reads a raw block past its end, and
/// stretches a single raw strip to the declared size, over the directory if that follows.
bool holds_block(TIFF* tiff, std::uint32_t number, std::uint64_t least_bytes) {
  const std::uint64_t begin = TIFFGetStrileOffset(tiff, number);
  const std::uint64_t directory = TIFFCurrentDirOffset(tiff);
  return begin != 0 && TIFFGetStrileByteCount(tiff, number) >= least_bytes &&
         (directory < begin || directory - begin >= least_bytes);
}

/// Why the block cannot be decoded; empty if `bytes` now hold it.
std::string decode_block(const TiffFile& file, const TiffLayout& layout, const TiffBlock& block,
                         Array<unsigned char>& bytes) {
  TIFF* tiff = file.get();
  const auto plane = static_cast<std::uint16_t>(block.channels.begin);
  const std::uint32_t number =
      layout.is_tiled ? TIFFComputeTile(tiff, block.columns.begin, block.rows.begin, 0, plane)
                      : TIFFComputeStrip(tiff, block.rows.begin, plane);
  const Index size = (layout.is_tiled ? layout.block_rows : block.rows.size()) * layout.row_bytes;
  if (!holds_block(tiff, number, layout.is_compressed ? 1 : size))
    return "it holds fewer pixels than its header declares";
  bytes.resize(size);
  const Index decoded = layout.is_tiled ? TIFFReadEncodedTile(tiff, number, bytes.data(), size)
                                        : TIFFReadEncodedStrip(tiff, number, bytes.data(), size);
  return file.cause_or(decoded == size ? "" : "its pixels cannot be decoded");
}

void copy_block(const TiffLayout& layout, const TiffBlock& block, const Array<unsigned char>& bytes,
                Range kept, Image& image) {
  const Index stride = layout.is_planar ? 1 : layout.samples;
  const Range rows = overlap(block.rows, kept);
  for (Index i = rows.begin; i < rows.end; ++i) {
    const unsigned char* from = &bytes[(i - block.rows.begin) * layout.row_bytes];
    double* to =
        &image.values[((i - kept.begin) * image.columns + block.columns.begin) * image.channels];
    for (Index j = 0; j < block.columns.size(); ++j) {
      for (Index k = 0; k < block.channels.size(); ++k)
        to[j * image.channels + block.channels.begin + k] = layout.value(from, j * stride + k);
    }
  }
}

/// Visits those that hold the kept rows. A damaged header may declare too many to list.
void for_each_block(const TiffLayout& layout, const Image& image, Range kept,
                    const std::function<void(const TiffBlock&)>& visit) {
  const Index together = layout.is_planar ? 1 : image.channels;
  for (Index i = kept.begin - kept.begin % layout.block_rows; !kept.empty() && i < kept.end;
       i += layout.block_rows) {
    for (Index j = 0; j < image.columns; j += layout.block_columns) {
      for (Index k = 0; k < image.channels; k += together) {
        visit({{i, std::min(i + layout.block_rows, image.rows)},
               {j, std::min(j + layout.block_columns, image.columns)},
               {k, k + together}});
      }
    }
  }
}

}  // namespace

Image read_tiff(const std::string& path, const RowChoice& choose) {
  TiffFile file(path, "rm");
  if (file.get() == nullptr) {
    throw InputError(fmt::format("{}: the TIFF is damaged in its header: {}", path,
                                 file.cause_or("it lists no image")));
  }
  const auto refuse_if = [&](bool is_refused, std::string_view cause) {
    if (is_refused) throw InputError(fmt::format("{}: cannot read this TIFF: {}", path, cause));
  };
  const TiffLayout layout(file);
  refuse_if(!layout.objection().empty(), layout.objection());
  refuse_if(std::min({layout.block_rows, layout.block_columns, layout.row_bytes}) < 1,
            "its strips or tiles have no size");
  refuse_if(file.field<std::uint16_t>(TIFFTAG_ORIENTATION) != ORIENTATION_TOPLEFT,
            "it is stored turned or mirrored");
  Image image{.rows = file.field<std::uint32_t>(TIFFTAG_IMAGELENGTH),
              .columns = file.field<std::uint32_t>(TIFFTAG_IMAGEWIDTH),
              .channels = layout.colours == PHOTOMETRIC_RGB ? 3 : 1,
              .bits = layout.bits > 8 ? 16 : 8};
  const Range kept = make_room(image, path, choose);

  file.forget_cause();  // Of tags that do not matter.
  Array<unsigned char> bytes;
  for_each_block(layout, image, kept, [&](const TiffBlock& block) {
    if (const std::string cause = decode_block(file, layout, block, bytes); !cause.empty()) {
      throw InputError(
          fmt::format("{}: the TIFF is damaged from row {} on: {}", path, block.rows.begin, cause));
    }
    copy_block(layout, block, bytes, kept, image);
  });
  // A smaller page is a preview.
  refuse_if(TIFFReadDirectory(file.get()) != 0 &&
                file.field<std::uint32_t>(TIFFTAG_IMAGELENGTH) >= image.rows,
            "it holds several pages");
  return image;
}

void write_tiff(const std::string& path, const Picture& picture) {
  const bool is_big = std::ssize(picture.samples) * picture.bits / 8 > 4'000'000'000;
  const TiffFile file(path, is_big ? "w8" : "w");
  const auto require = [&](bool has_worked) {
    if (!has_worked)
      throw Error(fmt::format("{}: cannot write: {}", path, file.cause_or("libtiff failed")));
  };
  TIFF* tiff = file.get();
  require(tiff != nullptr);
  const auto set = [&](std::uint32_t tag, Index value) {
    require(TIFFSetField(tiff, tag, static_cast<std::uint32_t>(value)) == 1);
  };
  set(TIFFTAG_IMAGEWIDTH, picture.columns);
  set(TIFFTAG_IMAGELENGTH, picture.rows);
  set(TIFFTAG_SAMPLESPERPIXEL, picture.channels);
  set(TIFFTAG_BITSPERSAMPLE, picture.bits);
  set(TIFFTAG_PHOTOMETRIC, picture.channels == 1 ? PHOTOMETRIC_MINISBLACK : PHOTOMETRIC_RGB);
  set(TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
  set(TIFFTAG_ROWSPERSTRIP, TIFFDefaultStripSize(tiff, 0));
  const Index width = picture.columns * picture.channels;
  std::vector<std::uint16_t> wide;
  std::vector<std::uint8_t> narrow;
  for (Index row = 0; row < picture.rows; ++row) {
    const auto samples = std::span(picture.samples).subspan(row * width, width);
    wide.assign(samples.begin(), samples.end());
    narrow.assign(samples.begin(), samples.end());
    void* line = picture.bits == 8 ? static_cast<void*>(narrow.data()) : wide.data();
    require(TIFFWriteScanline(tiff, line, row, 0) == 1);
  }
  require(TIFFFlush(tiff) == 1);
}

}  // namespace cleave::io

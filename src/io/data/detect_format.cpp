#include <fmt/core.h>

#include <array>

#include "io/data/readers.hpp"
#include "io/hdf5/input.hpp"
#include "io/text/lines.hpp"
#include "io/text/tokens.hpp"

namespace cleave::io {
namespace {

void refuse_binary(const std::string& path, std::string_view start) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 9> signatures = {{
      {"PK\x03\x04", "a zip archive or a spreadsheet; unpack it, or save it as CSV"},
      {"\xD0\xCF\x11\xE0", "a spreadsheet; save it as CSV"},
      {"BZh9", "compressed with bzip2; unpack it, or use gzip"},
      {"\3757zXZ", "compressed with xz; unpack it, or use gzip"},
      {"\x28\xB5\x2F\xFD", "compressed with zstd; unpack it, or use gzip"},
      {"PAR1\x15", "a Parquet file; save it as CSV or HDF5"},
      {"\x93NUMPY", "a NumPy array; save it as HDF5"},
      {"MATLAB 5.0 MAT-file", "an older MATLAB file; save it with -v7.3"},
      {"\x89HDF", "a gzipped HDF5 file; unpack it"},
  }};
  for (const auto& [signature, kind] : signatures) {
    if (start.starts_with(signature)) throw InputError(fmt::format("{}: is {}", path, kind));
  }
  if (start.find('\0') != std::string_view::npos) {
    throw InputError(path + ": is binary, not CSV, LIBSVM, Matrix Market or HDF5");
  }
}

bool is_libsvm_entry(std::string_view word) {
  Index index = 0;
  return word.starts_with("qid:") || (take_count(word, index) && word.starts_with(':'));
}

}  // namespace

std::optional<DataFormat> detect_format(const std::string& path, const std::string& encoding) {
  std::string start(1024, '\0');
  start.resize(TextStream(path, encoding).read(start));
  if (hdf5::is_hdf5(path)) return DataFormat::hdf5;
  refuse_binary(path, start);

  std::optional<DataFormat> format;
  for (LineReader lines(path, {}, encoding); lines.next();) {
    std::string_view rest = lines.line();
    const std::string_view first = take_word(rest);
    if (first.empty()) continue;
    if (lower_case(first).ends_with("%matrixmarket")) return DataFormat::matrix_market;
    if (!format) format = DataFormat::csv;
    if (first.starts_with('#')) continue;
    const std::string_view second = take_word(rest);
    if (is_libsvm_entry(first) || is_libsvm_entry(second)) return DataFormat::libsvm;
    // A lone number is a LIBSVM row without features, if anything.
    if (!is_number(first) || !(second.empty() || second.starts_with('#'))) return DataFormat::csv;
    format = DataFormat::libsvm;
  }
  return format;
}

}  // namespace cleave::io

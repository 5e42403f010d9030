#include "io/data/hdf5/matlab.hpp"

#include "io/text/encoding.hpp"

namespace cleave::io::hdf5 {
namespace {

/// Characters are UTF-16 units, and spaces fill the shorter rows.
std::vector<std::string> read_character_rows(const Input& object) {
  if (object.text_attribute("MATLAB_class") != "char" || object.shape().size() != 2) {
    object.refuse("must be a character array or a cell array of them; cellstr() makes one");
  }
  object.check_is_stored();
  const Index length = object.shape()[0];
  const Index count = length > 0 ? object.shape()[1] : 0;
  std::vector<std::int32_t> units(length * count);
  object.read({0, length}, {0, count}, std::span(units));
  std::vector<std::string> rows(count);
  for (Index i = 0; i < count; ++i) {
    std::string bytes;
    for (Index k = 0; k < length; ++k) {
      const std::int32_t unit = units[k * count + i];
      bytes += {static_cast<char>(unit % 256), static_cast<char>(unit / 256)};
    }
    std::string_view rest = bytes;
    if (!Decoder("UTF-16LE").decode(rest, rows[i])) object.refuse("is not valid text");
    rows[i].erase(rows[i].find_last_not_of(' ') + 1);
  }
  return rows;
}

}  // namespace

std::vector<std::string> read_matlab_strings(const Input& object) {
  if (object.text_attribute("MATLAB_class") != "cell") return read_character_rows(object);
  std::vector<std::string> strings;
  for (const Input& cell : object.read_references()) {
    std::vector<std::string> rows = read_character_rows(cell);
    if (rows.size() != 1) cell.refuse("must be one row of text");
    strings.push_back(std::move(rows.front()));
  }
  return strings;
}

}  // namespace cleave::io::hdf5

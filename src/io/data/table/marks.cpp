#include "io/data/table/marks.hpp"

#include <fmt/core.h>

#include "io/data/readers.hpp"
#include "io/text/numerals.hpp"
#include "io/text/tokens.hpp"
#include "io/unite.hpp"
#include "parallel/option_names.hpp"

namespace cleave::io {
namespace {

constexpr std::size_t point = 0;
constexpr std::size_t comma = 1;
constexpr std::array<std::string_view, 2> mark_names = {"point", "comma"};

std::size_t side_of(char mark) { return mark == '.' ? point : comma; }

/// Where every number with a mark is in doubt. Files with a decimal comma are seldom separated by
/// commas, and files with a decimal point seldom by semicolons.
std::optional<std::size_t> guess_side(bool has_points, bool has_commas, char separator) {
  if (has_points && has_commas) return std::nullopt;
  if (separator == ';') return has_commas ? std::optional(comma) : std::nullopt;
  return separator == ',' || has_points ? std::optional(point) : std::nullopt;
}

}  // namespace

bool MarkReader::shows_nothing_new(std::string_view number) const {
  if (std::ranges::none_of(number, [this](char byte) { return byte == assumed_; })) return true;
  if (number.starts_with('-') || number.starts_with('+')) number.remove_prefix(1);
  const std::size_t size = number.size();
  const bool is_in_doubt = 5 <= size && size <= 7 && number[size - 4] == assumed_ &&
                           number.front() != '0' &&
                           std::ranges::all_of(number.substr(size - 3), is_digit);
  return is_in_doubt && !in_doubt_[side_of(assumed_)].empty();
}

std::optional<double> MarkReader::read(std::string_view cell, const Place& place,
                                       std::string_view column) {
  double value = 0;
  if (parse_number(cell, value, assumed_) && can_pass_over(cell)) return value;
  if (is_known_) return read_numeral(cell, assumed_);

  const std::array readings = {read_numeral(cell, '.'), read_numeral(cell, ',')};
  if (readings[point] == readings[comma]) return readings[point];
  const bool is_in_doubt = readings[point] && readings[comma];
  const bool has_point =
      is_in_doubt ? cell.find('.') != std::string_view::npos : readings[point].has_value();
  const std::size_t side = has_point ? point : comma;
  std::string& witness = (is_in_doubt ? in_doubt_ : needs_)[side];
  if (witness.empty()) witness = fmt::format("{}: {}", place.of_column(column), excerpt(cell));
  is_confirmed_ = !needs_[side_of(assumed_)].empty();
  return readings[is_in_doubt ? side_of(assumed_) : side];
}

std::optional<char> MarkReader::settle(const Communicator& communicator, const DataRequest& request,
                                       char separator) const {
  if (is_known_) return std::nullopt;
  const auto of_all_ranks = [&](const Witnesses& own) {
    return Witnesses{first_text(communicator, own[point]), first_text(communicator, own[comma])};
  };
  const Witnesses needs = of_all_ranks(needs_);
  const Witnesses in_doubt = of_all_ranks(in_doubt_);
  if (!needs[point].empty() && !needs[comma].empty()) {
    throw InputError(
        fmt::format("{} needs a decimal comma, but {} needs a decimal point; correct "
                    "one, or leave its column out with {}",
                    needs[comma], needs[point], option_name("DataFiles::drop")));
  }

  std::size_t side = needs[comma].empty() ? point : comma;
  const std::string& doubtful = in_doubt[in_doubt[comma].empty() ? point : comma];
  const bool is_guess = needs[side].empty() && !doubtful.empty();
  if (is_guess) {
    const auto guess = guess_side(!in_doubt[point].empty(), !in_doubt[comma].empty(), separator);
    if (!guess) {
      throw InputError(fmt::format(
          "{} may have decimals or thousands, and no other number shows which; give {} or {}",
          doubtful, option_name("TableOptions::decimal_mark = '.'"),
          option_name("TableOptions::decimal_mark = ','")));
    }
    side = *guess;
  }
  // Decimal points between commas are plain CSV.
  if (is_guess && (separator != ',' || !in_doubt[comma].empty())) {
    report(request, Severity::warning,
           fmt::format("{} may have decimals or thousands; taking the decimal mark to be a {} "
                       "({} overrides that)",
                       doubtful, mark_names[side], option_name("TableOptions::decimal_mark")));
  } else if (!in_doubt[1 - side].empty()) {
    report(request, Severity::note,
           fmt::format("{} is read as thousands, since the decimal mark is a {}",
                       in_doubt[1 - side], mark_names[side]));
  } else if (side == comma) {
    report(request, Severity::note, needs[comma] + " shows that the decimal mark is a comma");
  }
  if (side == side_of(assumed_) || doubtful.empty()) return std::nullopt;
  return side == point ? '.' : ',';
}

}  // namespace cleave::io

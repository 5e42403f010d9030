#pragma once

#include <functional>
#include <string>
#include <vector>

#include "parallel/partition.hpp"

namespace cleave::io {

/// Where one rank's rows stand in their files. Rows that follow each other there cost no memory.
class RowPlaces {
 public:
  /// Words a place, given the file's position in the request and a line or row from 1.
  using Wording = std::function<std::string(std::size_t file, Index number)>;

  /// Appends `count` rows that are numbered from `number` on in the file.
  void append(std::size_t file, Index number, Index count = 1) {
    if (count == 0) return;
    if (runs_.empty() || runs_.back().file != file ||
        runs_.back().number + runs_.back().rows.size() != number) {
      runs_.push_back({{rows_, rows_}, file, number});
    }
    rows_ += count;
    runs_.back().rows.end = rows_;
  }

  /// Takes out one of this rank's rows.
  void erase(Index row);

  /// This rank's rows that come from each of so many files.
  [[nodiscard]] std::vector<Index> rows_by_file(std::size_t files) const;

  /// The line or row that one of this rank's rows has in its file.
  [[nodiscard]] Index number_of(Index row) const {
    const Run& run = run_of(row);
    return run.number + row - run.rows.begin;
  }

  /// Collective. The places of this rank's rows, once the rows are divided as `parts` says.
  [[nodiscard]] RowPlaces redistributed(const Communicator& communicator,
                                        const Partition& parts) const;

  /// Of one of this rank's rows, from 0. Empty for any other.
  [[nodiscard]] std::string describe(Index row, const Wording& wording) const;

 private:
  struct Run {
    Range rows;
    std::size_t file = 0;
    Index number = 0;  ///< Of the first row.
  };

  [[nodiscard]] const Run& run_of(Index row) const;

  std::vector<Run> runs_;
  Index rows_ = 0;
};

}  // namespace cleave::io

#pragma once

#include <mpi.h>

#include <algorithm>
#include <cstddef>
#include <functional>
#include <span>
#include <string>
#include <type_traits>
#include <vector>

#include "cleave/array.hpp"
#include "cleave/result.hpp"
#include "cleave/types.hpp"

namespace cleave {

/// Throws Error unless an MPI call succeeded.
void check_mpi(int code);
[[nodiscard]] std::string describe_mpi_error(int code);

/// All collectives of this process so far. Subtract two readings to measure a phase.
[[nodiscard]] Traffic traffic_so_far();
void count_collective(Index bytes);

/// Checked and counted collectives on a communicator that the caller owns. Every call but `handle`,
/// `rank`, `size` and `is_root` is collective. Messages may exceed MPI's 32-bit counts.
class Communicator {
 public:
  explicit Communicator(MPI_Comm handle);

  [[nodiscard]] MPI_Comm handle() const { return handle_; }
  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] bool is_root() const { return rank_ == 0; }

  void sum_each(Span values) const { reduce(values, MPI_SUM); }
  void sum_each(std::span<Index> values) const { reduce(values, MPI_SUM); }
  /// Only rank 0 gets the sums.
  void sum_to_root(Span values) const;
  /// Rank 0 gets the first counts[0] sums, rank 1 the next counts[1], and so on.
  [[nodiscard]] Array<double> sum_and_scatter(ConstSpan values,
                                              std::span<const Index> counts) const;
  /// Only rank 0 gets the result of an operation of one's own, along a tree: merge(from, into) adds
  /// the values of some ranks to those of others, and must not throw.
  using Merge = std::function<void(ConstSpan from, Span into)>;
  void merge_to_root(Span values, const Merge& merge) const;
  void max_each(Span values) const { reduce(values, MPI_MAX); }

  /// For a double or an Index.
  template <class T>
  [[nodiscard]] T sum(T value) const {
    return reduced(value, MPI_SUM);
  }
  template <class T>
  [[nodiscard]] T max(T value) const {
    return reduced(value, MPI_MAX);
  }
  template <class T>
  [[nodiscard]] T min(T value) const {
    return reduced(value, MPI_MIN);
  }
  [[nodiscard]] bool any(bool value) const { return max<Index>(value ? 1 : 0) == 1; }
  [[nodiscard]] bool all(bool value) const { return !any(!value); }

  /// Of a plain value.
  template <class T>
  void broadcast(T& value, int root = 0) const {
    static_assert(std::is_trivially_copyable_v<T>);
    broadcast_bytes(std::as_writable_bytes(std::span(&value, 1)), root);
  }

  /// Of numbers whose count every rank knows.
  void broadcast_each(Span values) const { broadcast_bytes(std::as_writable_bytes(values), 0); }

  /// Of a string or a vector of plain values, which the other ranks resize.
  template <class Sequence>
  void broadcast_sequence(Sequence& values, int root = 0) const {
    std::size_t count = values.size();
    broadcast(count, root);
    values.resize(count);
    broadcast_bytes(std::as_writable_bytes(std::span(values)), root);
  }

  /// Each rank's plain value, in rank order.
  template <class T>
  [[nodiscard]] std::vector<T> gather(const T& value) const {
    return concatenate(std::span(&value, 1), std::vector<Index>(size_, 1));
  }

  /// Each rank's values, joined in rank order, on every rank. `counts` has their lengths.
  template <class T>
  [[nodiscard]] std::vector<T> concatenate(std::span<const T> values,
                                           std::span<const Index> counts) const {
    std::vector<T> joined(total(counts));
    concatenate_bytes(values.data(), counts, sizeof(T), joined.data());
    return joined;
  }
  template <class T>
  [[nodiscard]] std::vector<T> concatenate(std::span<const T> values) const {
    return concatenate(values, gather<Index>(std::ssize(values)));
  }

  /// Sends the first counts[0] values to rank 0, the next counts[1] to rank 1, and so on.
  /// Returns what arrives, in the senders' order.
  template <class T>
  [[nodiscard]] Array<T> exchange(std::span<const T> values, std::span<const Index> counts) const {
    const std::vector<Index> arriving = exchange_counts(counts);
    Array<T> received(total(arriving));
    exchange_bytes(values.data(), counts, sizeof(T), received.data(), arriving);
    return received;
  }

 private:
  template <class T>
  [[nodiscard]] T reduced(T value, MPI_Op operation) const {
    reduce(std::span<T>(&value, 1), operation);
    return value;
  }
  static Index total(std::span<const Index> counts);
  void reduce(Span values, MPI_Op operation) const;
  void reduce(std::span<Index> values, MPI_Op operation) const;
  void broadcast_bytes(std::span<std::byte> bytes, int root) const;
  void concatenate_bytes(const void* values, std::span<const Index> counts, Index width,
                         void* joined) const;
  [[nodiscard]] std::vector<Index> exchange_counts(std::span<const Index> counts) const;
  void exchange_bytes(const void* values, std::span<const Index> counts, Index width,
                      void* received, std::span<const Index> arriving) const;

  MPI_Comm handle_;
  int rank_ = 0;
  int size_ = 1;
};

}  // namespace cleave

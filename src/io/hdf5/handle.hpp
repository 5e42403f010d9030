#pragma once

#include <hdf5.h>

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

#include "cleave/types.hpp"

namespace cleave::io::hdf5 {

/// Owns an HDF5 id of any kind.
class Handle {
 public:
  Handle() = default;
  explicit Handle(hid_t id) : id_(id) {}
  Handle(Handle&& other) noexcept : id_(other.release()) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }
  ~Handle();

  [[nodiscard]] hid_t id() const { return id_; }
  [[nodiscard]] hid_t release() { return std::exchange(id_, H5I_INVALID_HID); }

 private:
  hid_t id_ = H5I_INVALID_HID;
};

/// Keeps HDF5 from printing its error stack, then restores what the host program had chosen.
class Silence {
 public:
  Silence();
  Silence(const Silence&) = delete;
  Silence& operator=(const Silence&) = delete;
  ~Silence();

 private:
  H5E_auto2_t printer_ = nullptr;
  void* printer_data_ = nullptr;
};

/// Calls HDF5 on behalf of one object, and turns a failure into one line that names it.
class Caller {
 public:
  /// A failure to read throws InputError, and a failure to write throws Error.
  enum class Purpose { read, write };

  Caller(Purpose purpose, std::string place) : purpose_(purpose), place_(std::move(place)) {}

  template <class Function, class... Arguments>
  auto operator()(Function function, Arguments... arguments) const {
    const Silence silence;
    const auto result = function(arguments...);
    if (result < 0) fail();
    return result;
  }

  /// For a function that returns a new id.
  template <class Function, class... Arguments>
  [[nodiscard]] Handle own(Function function, Arguments... arguments) const {
    return Handle((*this)(function, arguments...));
  }

  /// For a function that fills a buffer of a given size with text, and returns the text's length.
  template <class Function, class... Arguments>
  [[nodiscard]] std::string text(Function function, Arguments... arguments) const {
    std::string filled((*this)(function, arguments..., nullptr, std::size_t{0}), '\0');
    (*this)(function, arguments..., filled.data(), filled.size() + 1);
    return filled;
  }

  [[nodiscard]] const std::string& place() const { return place_; }

 private:
  [[noreturn]] void fail() const;

  Purpose purpose_;
  std::string place_;
};

template <class T>
concept Number =
    std::is_same_v<T, double> || std::is_same_v<T, Index> || std::is_same_v<T, std::int32_t>;

template <Number T>
[[nodiscard]] hid_t native_type() {
  if constexpr (std::is_same_v<T, double>) return H5T_NATIVE_DOUBLE;
  return sizeof(T) == sizeof(Index) ? H5T_NATIVE_INT64 : H5T_NATIVE_INT32;
}

/// A dataspace of this shape; a scalar one for the empty shape.
[[nodiscard]] Handle make_space(const Caller& call, std::span<const Index> shape);

/// The same block of a dataset, in the file and packed in memory.
struct Slab {
  Handle in_file;
  Handle in_memory;
};

/// `columns` is [0, 1) for a dataset of one dimension. Those after the second are taken whole.
[[nodiscard]] Slab select_slab(const Caller& call, hid_t dataset, Range rows, Range columns);

}  // namespace cleave::io::hdf5

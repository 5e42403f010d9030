#include "parallel/agree.hpp"

#include <new>
#include <string>

namespace cleave {

void DeferredError::throw_everywhere(const Communicator& communicator) const {
  const auto first = static_cast<int>(
      communicator.min<Index>(is_held() ? communicator.rank() : communicator.size()));
  if (first == communicator.size()) return;

  std::string message;
  bool is_input_error = false;
  if (first == communicator.rank()) {
    try {
      std::rethrow_exception(error_);
    } catch (const InputError& error) {
      message = error.what();
      is_input_error = true;
    } catch (const std::bad_alloc&) {
      message = "rank " + std::to_string(first) + " ran out of memory";
    } catch (const std::exception& error) {
      message = error.what();
    } catch (...) {
      message = "rank " + std::to_string(first) + " threw an exception of unknown type";
    }
  }
  communicator.broadcast_sequence(message, first);
  communicator.broadcast(is_input_error, first);
  if (is_input_error) throw InputError(message);
  throw Error(message);
}

}  // namespace cleave

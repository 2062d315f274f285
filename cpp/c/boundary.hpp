// What every call of the C library shares: no exception leaves it, and no pointer is trusted.
#pragma once

#include <new>

#include "geobci.h"
#include "geobci/arrays.hpp"
#include "linalg/errors.hpp"

namespace geobci::c {

geobci_status failed(geobci_status status, const char* message) noexcept;

template <class Work>
geobci_status guarded(Work work) noexcept {
  try {
    work();
    return GEOBCI_OK;
  } catch (const std::invalid_argument& error) {
    return failed(GEOBCI_BAD_INPUT, error.what());
  } catch (const std::bad_alloc&) {
    return failed(GEOBCI_NO_MEMORY, "Out of memory. Use fewer channels or matrices.");
  } catch (const std::exception& error) {
    return failed(GEOBCI_FAILED, error.what());
  }
}

/// An empty array may be null.
template <class T>
T* given(T* pointer, const char* name, std::size_t count = 1) {
  if (!pointer && count > 0)
    detail::refuse("The argument `", name, "` is null. Pass memory of your own.");
  return pointer;
}

/// A negative number that was passed as a size_t is caught here.
inline Index counted(std::size_t count, const char* name, std::size_t most = 1u << 30) {
  if (count > most)
    detail::refuse("The argument `", name, "` is ", count, ", but at most ", most, " is allowed.");
  return Index(count);
}

inline int chosen(int choice, const char* name, int choices) {
  if (choice < 0 || choice >= choices)
    detail::refuse("The argument `", name, "` is ", choice,
                   ". Pass one of its constants in geobci.h.");
  return choice;
}

}  // namespace geobci::c

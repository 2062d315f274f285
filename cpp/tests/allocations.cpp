// Counts real calls of the allocator. Eigen's own guard vanishes under NDEBUG, and replacing
// operator new would miss Eigen, which calls malloc.
#include <cerrno>
#include <cstdlib>

#include "harness.hpp"

#if defined(__GLIBC__) && !defined(GEOBCI_SANITIZED)

static thread_local std::int64_t calls = 0;

extern "C" {
void* __libc_malloc(std::size_t);
void* __libc_calloc(std::size_t, std::size_t);
void* __libc_realloc(void*, std::size_t);
void* __libc_memalign(std::size_t, std::size_t);

#pragma GCC visibility push(default)
void* malloc(std::size_t size) noexcept { return ++calls, __libc_malloc(size); }
void* calloc(std::size_t count, std::size_t size) noexcept {
  return ++calls, __libc_calloc(count, size);
}
void* realloc(void* old, std::size_t size) noexcept { return ++calls, __libc_realloc(old, size); }
void* aligned_alloc(std::size_t alignment, std::size_t size) noexcept {
  return ++calls, __libc_memalign(alignment, size);
}
int posix_memalign(void** out, std::size_t alignment, std::size_t size) noexcept {
  *out = aligned_alloc(alignment, size);
  return *out ? 0 : ENOMEM;
}
#pragma GCC visibility pop
}

std::optional<std::int64_t> geobci::testing::allocations() { return calls; }

#else

std::optional<std::int64_t> geobci::testing::allocations() { return std::nullopt; }

#endif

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

#elif defined(GEOBCI_WRAPS_MALLOC)

// On Windows the linker redirects the calls. MinGW's thread_local would itself call malloc, so only
// the tests' own thread is counted.
extern "C" __declspec(dllimport) unsigned long __stdcall GetCurrentThreadId();

static const unsigned long counted_thread = GetCurrentThreadId();
static std::int64_t calls = 0;

static void* counted(void* memory) {
  if (GetCurrentThreadId() == counted_thread) ++calls;
  return memory;
}

extern "C" {
void* __real_malloc(std::size_t);
void* __real_calloc(std::size_t, std::size_t);
void* __real_realloc(void*, std::size_t);

void* __wrap_malloc(std::size_t size) { return counted(__real_malloc(size)); }
void* __wrap_calloc(std::size_t count, std::size_t size) {
  return counted(__real_calloc(count, size));
}
void* __wrap_realloc(void* old, std::size_t size) { return counted(__real_realloc(old, size)); }
}

void* operator new(std::size_t size, std::align_val_t alignment) {
  if (void* memory = _aligned_malloc(size, std::size_t(alignment))) return counted(memory);
  throw std::bad_alloc();
}

std::optional<std::int64_t> geobci::testing::allocations() { return calls; }

#else

std::optional<std::int64_t> geobci::testing::allocations() { return std::nullopt; }

#endif

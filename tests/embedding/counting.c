/* Pushes a recording through the C library, and prints how often that called the allocator. */
#include <geobci.h>
#include <stdio.h>
#include <stdlib.h>

void* __libc_malloc(size_t);
void* __libc_memalign(size_t, size_t);
static __thread long calls; /* a refit's own thread may allocate */

void* malloc(size_t size) { return ++calls, __libc_malloc(size); }
void* aligned_alloc(size_t alignment, size_t size) {
  return ++calls, __libc_memalign(alignment, size);
}
int posix_memalign(void** out, size_t alignment, size_t size) {
  return !(*out = aligned_alloc(alignment, size));
}

static char bytes[1 << 24];
static float samples[1 << 20];

int main(int count, char** words) {
  geobci_decoder* decoder;
  if (count != 4) return 2;
  const size_t size = fread(bytes, 1, sizeof bytes, fopen(words[1], "rb"));
  if (geobci_open(bytes, size, (unsigned)atoi(words[3]), &decoder)) return 2;
  const size_t width = geobci_count(decoder, GEOBCI_CHANNELS);
  const size_t length = fread(samples, width * sizeof(float),
                              sizeof samples / sizeof(float) / width, fopen(words[2], "rb"));
  double probabilities[64];
  int64_t commands[8];
  const geobci_decisions out = {.capacity = 8, probabilities, commands};
  const long to_open = calls;
  size_t total = 0, windows;
  for (size_t first = 0; first + 100 <= length; first += 100, total += windows) {
    if (first % 1500 == 0 && geobci_cue(decoder, first / 1500 % 2, (int64_t)first)) return 2;
    if (geobci_push_f32(decoder, samples + first * width, 100, &out, &windows)) return 2;
    if (first > length / 2 && geobci_settle(decoder)) return 2;
  }
  const long to_push = calls - to_open;
  printf("%ld %ld %zu\n", to_open, to_push, total);
  return 0;
}

/* Decodes a recording with a model from `geobci export`. For each window it prints a line: the
 * probabilities, then the command's index or -1.
 *
 * The samples are float64, a row for each: recording.data.astype("<f8").tofile("run.f8") */
#include <geobci.h>
#include <stdio.h>
#include <stdlib.h>

static void fail(const char* cause, const char* path) {
  fprintf(stderr, "%s%s\n", cause, path);
  exit(2);
}

static void check(geobci_status status) {
  if (status != GEOBCI_OK) fail(geobci_error(), "");
}

static void* allocated(size_t bytes) {
  void* memory = malloc(bytes + 1);
  if (!memory) fail("Out of memory.", "");
  return memory;
}

static geobci_decoder* open_model(const char* path, unsigned flags) {
  FILE* file = fopen(path, "rb");
  if (!file || fseek(file, 0, SEEK_END) != 0) fail("Cannot read ", path);
  const size_t size = (size_t)ftell(file);
  void* bytes = allocated(size);
  rewind(file);
  if (fread(bytes, 1, size, file) != size) fail("Cannot read ", path);
  fclose(file);

  geobci_decoder* decoder;
  check(geobci_open(bytes, size, flags, &decoder));
  free(bytes);
  return decoder;
}

int main(int count, char** paths) {
  enum { CHUNK = 32 };
  if (count != 3) fail("Usage: decode MODEL.bin SAMPLES.f8", "");
  geobci_decoder* decoder = open_model(paths[1], 0);
  FILE* recording = fopen(paths[2], "rb");
  if (!recording) fail("Cannot read ", paths[2]);

  const size_t row = geobci_count(decoder, GEOBCI_CHANNELS) * sizeof(double);
  const size_t classes = geobci_count(decoder, GEOBCI_CLASSES);
  double* chunk = allocated(CHUNK * row);
  geobci_decisions out = {.capacity = geobci_capacity(decoder, CHUNK)};
  out.probabilities = allocated(out.capacity * classes * sizeof(double));
  out.commands = allocated(out.capacity * sizeof(int64_t));

  for (size_t bytes, windows; (bytes = fread(chunk, 1, CHUNK * row, recording)) > 0;) {
    check(geobci_push_f64(decoder, chunk, bytes / row, &out, &windows));
    for (size_t w = 0; w < windows; ++w) {
      for (size_t k = 0; k < classes; ++k) printf("%.17g ", out.probabilities[w * classes + k]);
      printf("%d\n", (int)out.commands[w]);
    }
    if (bytes % row != 0) fail("Not a whole number of the model's samples: ", paths[2]);
  }

  free(chunk);
  free(out.probabilities);
  free(out.commands);
  fclose(recording);
  geobci_close(decoder);
  return 0;
}

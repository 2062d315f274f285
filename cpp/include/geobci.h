/* geobci in plain C99: a model that was exported from Python, and the batch kernels.
 *
 * A call that can fail returns a geobci_status, and geobci_error() then tells the cause and the
 * remedy. Arrays are contiguous and row-major, and belong to the caller. Text is UTF-8.
 * Later releases only add to this header. */
#ifndef GEOBCI_H
#define GEOBCI_H

#include <stddef.h>
#include <stdint.h>

#if !defined(GEOBCI_BUILDING)
#define GEOBCI_API
#elif defined(_WIN32)
#define GEOBCI_API __declspec(dllexport)
#else
#define GEOBCI_API __attribute__((visibility("default")))
#endif

#ifdef __cplusplus
extern "C" {
#endif

typedef int geobci_status;
enum {
  GEOBCI_OK = 0,
  GEOBCI_BAD_INPUT = 1, /* a decoder is then as it was */
  GEOBCI_NO_MEMORY = 2,
  GEOBCI_FAILED = 3
};

/* As in "0.2.0". */
GEOBCI_API const char* geobci_version(void);
/* Why this thread's last failed call failed. The text lasts until its next one. */
GEOBCI_API const char* geobci_error(void);

/* The decoder. Use each from one thread at a time. */

typedef struct geobci_decoder geobci_decoder;

enum {
  GEOBCI_SINGLE = 1,    /* logarithms and distances in single precision */
  GEOBCI_NEVER_WAIT = 2 /* a push never waits for retraining, whose result may then come late */
};

/* From all the bytes of a file of Model.export, which it does not keep. `flags` is 0 or a sum. */
GEOBCI_API geobci_status geobci_open(const void* bytes, size_t size, unsigned flags,
                                     geobci_decoder** decoder);
/* Null is allowed. */
GEOBCI_API void geobci_close(geobci_decoder* decoder);

enum {
  GEOBCI_CHANNELS = 0, /* the columns of a chunk */
  GEOBCI_CLASSES = 1,  /* the columns of the probabilities */
  GEOBCI_COMMANDS = 2, /* what a command's index stands for */
  GEOBCI_FINDINGS = 3  /* sentences on what the last baseline showed to be wrong with the cap */
};

/* The length of one of those lists, and an entry of it, or null past its end. An entry lasts as
 * long as the decoder, and a finding until the next baseline. */
GEOBCI_API size_t geobci_count(const geobci_decoder* decoder, int list);
GEOBCI_API const char* geobci_name(const geobci_decoder* decoder, int list, size_t index);
/* The rate in Hz that the stream must have. */
GEOBCI_API double geobci_rate(const geobci_decoder* decoder);
/* The most windows that a chunk of so many samples can complete. */
GEOBCI_API size_t geobci_capacity(const geobci_decoder* decoder, size_t samples);

enum { GEOBCI_NO_COMMAND = -1 };

/* The caller's buffers, with a row for each of `capacity` windows. The last three may be null. */
typedef struct geobci_decisions {
  size_t capacity;
  double* probabilities; /* one a class */
  int64_t* commands;     /* an index, or GEOBCI_NO_COMMAND */
  int64_t* ends;         /* geobci_samples() when the window ended */
  double* artifact;      /* from 0 to 1; from 0.5 on, the window sends no command */
  double* intent;        /* one a class, from 0 to 1. Only a model with `idle` writes it */
} geobci_decisions;

/* Decodes the next samples: a row for each, in the unit of the calibration. `windows` gets how many
 * rows of `out` were written. It allocates nothing, and the cut into chunks makes no difference. */
GEOBCI_API geobci_status geobci_push_f64(geobci_decoder* decoder, const double* chunk,
                                         size_t samples, const geobci_decisions* out,
                                         size_t* windows);
GEOBCI_API geobci_status geobci_push_f32(geobci_decoder* decoder, const float* chunk,
                                         size_t samples, const geobci_decisions* out,
                                         size_t* windows);
/* Optional, after acting on a decision: from the first call on, a push leaves adapting to this. */
GEOBCI_API geobci_status geobci_settle(geobci_decoder* decoder);
/* How many have been pushed since the start or the last restart. */
GEOBCI_API int64_t geobci_samples(const geobci_decoder* decoder);

/* For a model that retrains: a trial of this class begins at this sample. Others ignore it. */
GEOBCI_API geobci_status geobci_cue(geobci_decoder* decoder, size_t class_index, int64_t sample);
/* Recenters the day on a minute or two of rest. Show its GEOBCI_FINDINGS afterwards. */
GEOBCI_API geobci_status geobci_take_baseline_f64(geobci_decoder* decoder, const double* rest,
                                                  size_t samples);
GEOBCI_API geobci_status geobci_take_baseline_f32(geobci_decoder* decoder, const float* rest,
                                                  size_t samples);
/* While frozen, decoding goes on and nothing adapts. */
GEOBCI_API geobci_status geobci_freeze(geobci_decoder* decoder, int frozen);
/* After a break in the stream: forgets the samples, keeps the adaptation, and counts from 0. */
GEOBCI_API geobci_status geobci_restart(geobci_decoder* decoder);

/* `size` gets the length of the state. With a null buffer, that is all. */
GEOBCI_API geobci_status geobci_save_state(geobci_decoder* decoder, void* buffer, size_t capacity,
                                           size_t* size);
/* Goes on exactly where a decoder of the same file stopped, in this release or an earlier one. */
GEOBCI_API geobci_status geobci_load_state(geobci_decoder* decoder, const void* bytes, size_t size);

/* The kernels, under the affine-invariant metric. Any threads may call them together.
 *
 * Matrices are n by n, symmetric and positive definite. Where a kernel takes two stacks, either may
 * hold one matrix, which then stands for every item. Those on floats work in single precision. */

/* The most threads that the kernels use, together. By default OMP_NUM_THREADS, or every core. */
GEOBCI_API geobci_status geobci_set_threads(int count);

enum { GEOBCI_SAMPLE = 0, GEOBCI_LEDOIT_WOLF = 1, GEOBCI_OAS = 2, GEOBCI_SCHAEFER_STRIMMER = 3 };
enum { GEOBCI_LOG = 0, GEOBCI_EXP = 1, GEOBCI_SQRT = 2, GEOBCI_INVERSE_SQRT = 3 };

/* A matrix for each epoch of n channels by `times`, by one of the four estimators. */
GEOBCI_API geobci_status geobci_covariances_f64(const double* epochs, size_t count, size_t n,
                                                size_t times, int estimator, double* out);
GEOBCI_API geobci_status geobci_covariances_f32(const float* epochs, size_t count, size_t n,
                                                size_t times, int estimator, float* out);

/* One of the four functions of each matrix. GEOBCI_EXP takes any symmetric one. */
GEOBCI_API geobci_status geobci_function_f64(const double* matrices, size_t count, size_t n,
                                             int function, double* out);
GEOBCI_API geobci_status geobci_function_f32(const float* matrices, size_t count, size_t n,
                                             int function, float* out);

/* One distance for each pair. */
GEOBCI_API geobci_status geobci_distance_f64(const double* a, size_t a_count, const double* b,
                                             size_t b_count, size_t n, double* out);
GEOBCI_API geobci_status geobci_distance_f32(const float* a, size_t a_count, const float* b,
                                             size_t b_count, size_t n, float* out);

/* `a_count` rows of `b_count` distances. With a null `b`, those among `a`, in half the time. */
GEOBCI_API geobci_status geobci_pairwise_distance_f64(const double* a, size_t a_count,
                                                      const double* b, size_t b_count, size_t n,
                                                      double* out);
GEOBCI_API geobci_status geobci_pairwise_distance_f32(const float* a, size_t a_count,
                                                      const float* b, size_t b_count, size_t n,
                                                      float* out);

/* The Karcher mean. `weights` may be null. GEOBCI_FAILED if it has not converged. */
GEOBCI_API geobci_status geobci_mean_f64(const double* matrices, size_t count, size_t n,
                                         const double* weights, double* out);
GEOBCI_API geobci_status geobci_mean_f32(const float* matrices, size_t count, size_t n,
                                         const double* weights, float* out);

/* The point at `position` on the way from a (0) to b (1). */
GEOBCI_API geobci_status geobci_geodesic_f64(const double* a, size_t a_count, const double* b,
                                             size_t b_count, size_t n, double position,
                                             double* out);
GEOBCI_API geobci_status geobci_geodesic_f32(const float* a, size_t a_count, const float* b,
                                             size_t b_count, size_t n, double position, float* out);

/* R^-1/2 C R^-1/2, for one reference R. */
GEOBCI_API geobci_status geobci_recenter_f64(const double* matrices, size_t count, size_t n,
                                             const double* reference, double* out);
GEOBCI_API geobci_status geobci_recenter_f32(const float* matrices, size_t count, size_t n,
                                             const float* reference, float* out);

/* For each matrix, the n (n + 1) / 2 entries of its tangent vector at one reference. */
GEOBCI_API geobci_status geobci_tangent_space_f64(const double* matrices, size_t count, size_t n,
                                                  const double* reference, double* out);
GEOBCI_API geobci_status geobci_tangent_space_f32(const float* matrices, size_t count, size_t n,
                                                  const float* reference, float* out);

/* The inverse of that. */
GEOBCI_API geobci_status geobci_untangent_space_f64(const double* vectors, size_t count, size_t n,
                                                    const double* reference, double* out);
GEOBCI_API geobci_status geobci_untangent_space_f32(const float* vectors, size_t count, size_t n,
                                                    const float* reference, float* out);

#ifdef __cplusplus
}
#endif

#endif

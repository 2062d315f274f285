/* Before 3.14, Python ends a daemon thread that wants the GIL while the interpreter shuts down.
 * That unwinds the stack, and C++ aborts the process at the first destructor. So such a thread
 * waits here for the end instead, as later Pythons have it do. It is C, since only there does a
 * cleanup handler run before any unwinding. */
#include <Python.h>

#ifdef _WIN32

void geobci_regain_gil(PyThreadState* state) { PyEval_RestoreThread(state); } /* nothing unwinds */

#else

#include <pthread.h>
#include <unistd.h>

static void wait_for_ever(void* unused) {
  (void)unused;
  for (;;) pause();
}

void geobci_regain_gil(PyThreadState* state) {
  pthread_cleanup_push(wait_for_ever, NULL);
  PyEval_RestoreThread(state);
  pthread_cleanup_pop(0);
}

#endif

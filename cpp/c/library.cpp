#include <cstdio>

#include "boundary.hpp"
#include "geobci/runtime.hpp"

namespace {

thread_local char last_error[1024];  // no allocation, since memory may be what has failed

}  // namespace

geobci_status geobci::c::failed(geobci_status status, const char* message) noexcept {
  std::snprintf(last_error, sizeof last_error, "%s", message);
  return status;
}

const char* geobci_version() { return GEOBCI_VERSION; }
const char* geobci_error() { return last_error; }

geobci_status geobci_set_threads(int count) {
  return geobci::c::guarded([=] { geobci::set_num_threads(count); });
}

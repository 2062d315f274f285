#include <cstdio>
#include <cstring>
#include <vector>

#include "geobci/runtime.hpp"
#include "harness.hpp"

namespace {

struct Test {
  const char* name;
  void (*body)();
};

std::vector<Test>& tests() {
  static std::vector<Test> all;
  return all;
}

}  // namespace

bool geobci::testing::add_test(const char* name, void (*body)()) {
  tests().push_back({name, body});
  return true;
}

// With an argument, it runs only the tests whose names hold that.
int main(int count, char** arguments) {
  try {
    std::printf("Instruction set: %s\n", geobci::simd_in_use().c_str());
  } catch (const std::invalid_argument& unavailable) {
    std::printf("%s\n", unavailable.what());
    return 77;
  }
  int passed = 0, failed = 0, skipped = 0;
  for (const Test& test : tests()) {
    if (count > 1 && !std::strstr(test.name, arguments[1])) continue;
    std::printf("%s\n", test.name);
    std::fflush(stdout);  // so that a crash or a hang shows where it is
    try {
      test.body();
      ++passed;
    } catch (const geobci::testing::Skipped& skip) {
      std::printf("SKIPPED %s: %s\n", test.name, skip.reason);
      ++skipped;
    } catch (const std::exception& error) {
      std::printf("FAILED %s: %s\n", test.name, error.what());
      ++failed;
    }
  }
  std::printf("%d passed, %d failed, %d skipped\n", passed, failed, skipped);
  return failed > 0;
}

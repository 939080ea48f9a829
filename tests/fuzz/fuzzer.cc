// fuzzer --target=NAME [LIBFUZZER_OPTION...] FOLDER... | FILE...

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <iostream>
#include <span>
#include <string>

#include "google/protobuf/stubs/logging.h"
#include "tests/fuzz/targets.h"

namespace {

const fabtrack::fuzz::Target* chosen = nullptr;

}  // namespace

// libFuzzer leaves alone the options that start with two dashes.
extern "C" int LLVMFuzzerInitialize(int* argc, char*** argv) {
  // Protobuf would log every string that is not UTF-8.
  google::protobuf::SetLogHandler(nullptr);
  for (const char* argument : std::span(*argv, *argc)) {
    for (const fabtrack::fuzz::Target& target : fabtrack::fuzz::kTargets) {
      if (argument == std::string("--target=") + target.name) chosen = &target;
    }
  }
  if (chosen != nullptr) return 0;
  std::cerr << "fuzzer: give --target=NAME, with the name of a folder in tests/fuzz/corpus\n";
  std::exit(2);
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  chosen->run(std::string(data, data + size));
  return 0;
}

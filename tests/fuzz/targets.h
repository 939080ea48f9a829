// The fuzz targets. Each feeds any bytes to some of our parsers, throws if a result breaks a
// promise, and says whether the input was accepted. libFuzzer runs them through fuzzer.cc, and
// corpus_test.cc replays what it has found.

#ifndef FABTRACK_TESTS_FUZZ_TARGETS_H_
#define FABTRACK_TESTS_FUZZ_TARGETS_H_

#include <array>
#include <stdexcept>
#include <string>

namespace fabtrack::fuzz {

bool FuzzBlobs(const std::string& input);
bool FuzzConnect(const std::string& input);
bool FuzzEvents(const std::string& input);
bool FuzzExpressions(const std::string& input);
bool FuzzFrames(const std::string& input);
bool FuzzHttp(const std::string& input);
bool FuzzItems(const std::string& input);
bool FuzzNets(const std::string& input);
bool FuzzTables(const std::string& input);
bool FuzzTexts(const std::string& input);

struct Target {
  const char* name;  // Also that of its folder in corpus/.
  bool (*run)(const std::string& input);
};

inline constexpr auto kTargets = std::to_array<Target>({
    {"blobs", FuzzBlobs},
    {"connect", FuzzConnect},
    {"events", FuzzEvents},
    {"expressions", FuzzExpressions},
    {"frames", FuzzFrames},
    {"http", FuzzHttp},
    {"items", FuzzItems},
    {"nets", FuzzNets},
    {"tables", FuzzTables},
    {"texts", FuzzTexts},
});

inline void Require(bool kept, const char* promise) {
  if (!kept) throw std::logic_error(std::string("broken promise: ") + promise);
}

}  // namespace fabtrack::fuzz

#endif  // FABTRACK_TESTS_FUZZ_TARGETS_H_

fabtrack_library(fabtrack_fuzz_targets
  SOURCES blobs.cc connect.cc events.cc expressions.cc http.cc nets.cc secs.cc tables.cc texts.cc
  USES
    core/base core/e10 core/petri proto proto/support proto/yaml storage/records storage/format1
    storage import import/suggest server/base server/wire server/rpc server/http clients/cli/nets
    clients/gem/secs clients/gem/hsms
  LIBRARIES Boost::headers PkgConfig::libzip)
target_compile_options(fabtrack_fuzz_targets PRIVATE -O0)

fabtrack_test(fuzz_corpus_test SOURCES corpus_test.cc USES tests/support tests/fuzz)

# It links only under the preset `fuzz`, but is declared in all so that the linters see it.
add_executable(fuzzer EXCLUDE_FROM_ALL)
fabtrack_configure(fuzzer GLOB USES tests/fuzz)
target_link_options(fuzzer PRIVATE -fsanitize=fuzzer)

if(CMAKE_CXX_FLAGS MATCHES "fuzzer")
  # Generated code is slow to instrument, and its coverage would only distract the search.
  target_compile_options(fabtrack_messages PRIVATE -O0 -fno-sanitize=all)
endif()

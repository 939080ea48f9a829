# Another project could not link instrumented libraries.
if(NOT CMAKE_CXX_FLAGS MATCHES "sanitize")
  fabtrack_script_test(deploy.install /usr/bin/python3 -B -m unittest test_install)
  fabtrack_script_test(deploy.notices /usr/bin/python3 -B -m unittest test_notices)
endif()

# The test above builds it as a user would; this is for the compiler's warnings and the linter.
fabtrack_library(example_host
  SOURCES ${PROJECT_SOURCE_DIR}/examples/hosts/host.cc
  USES core/base proto proto/support clients/cpp)

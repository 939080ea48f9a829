# Another project could not link instrumented libraries.
if(NOT CMAKE_CXX_FLAGS MATCHES "sanitize")
  fabtrack_script_test(deploy.install /usr/bin/python3 -B -m unittest test_install)
endif()

# The test above builds it as a user would; this is for the compiler's warnings and the linter.
add_library(example_host OBJECT ${PROJECT_SOURCE_DIR}/examples/hosts/host.cc)
fabtrack_configure(example_host DEPS fabtrack_client fabtrack_proto_support)

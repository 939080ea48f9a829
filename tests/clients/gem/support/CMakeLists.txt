fabtrack_library(fabtrack_gem_test_support
  USES core/base clients/gem/secs clients/gem/hsms tests/support
  LIBRARIES Boost::headers)

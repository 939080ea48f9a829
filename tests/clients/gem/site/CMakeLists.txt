fabtrack_library(fabtrack_gem_test_site
  USES clients/cpp clients/gem/secs clients/gem/hsms clients/gem/simulator tests/support tests/e2e
  LIBRARIES Boost::headers)

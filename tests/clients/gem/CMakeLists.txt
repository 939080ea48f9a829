add_subdirectory(support)
add_subdirectory(site)
add_subdirectory(secs4js)

fabtrack_test(gem_test
  USES
    core/base proto proto/support clients/cpp clients/gem/secs clients/gem/hsms
    clients/gem/simulator clients/gem/config clients/gem/spool clients/gem/host
    tests/support tests/support/daemon tests/e2e tests/clients/gem/support tests/clients/gem/site
  LIBRARIES Boost::headers spdlog::spdlog Threads::Threads)

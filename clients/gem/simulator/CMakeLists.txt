fabtrack_library(fabtrack_gem_simulator
  USES core/base proto/support clients/gem/secs clients/gem/hsms
  LIBRARIES Boost::headers spdlog::spdlog)

fabtrack_library(fabtrack_gem_hsms
  USES core/base proto/support clients/gem/secs
  LIBRARIES Boost::headers Threads::Threads)

fabtrack_library(fabtrack_cli_support
  USES core/base proto proto/support import/table import server clients/cpp
  LIBRARIES CLI11::CLI11 PkgConfig::utf8proc spdlog::spdlog Threads::Threads)

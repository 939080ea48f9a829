fabtrack_library(fabtrack_cli_output
  USES core/base proto proto/support import clients/cpp clients/cli/support
  LIBRARIES Boost::headers PkgConfig::xlsxwriter)

fabtrack_program(fabtrack-gem
  USES
    core/base proto/support clients/cpp clients/gem/hsms clients/gem/simulator clients/gem/config
    clients/gem/spool clients/gem/host
  LIBRARIES Boost::headers CLI11::CLI11 PkgConfig::systemd prometheus-cpp::core spdlog::spdlog)

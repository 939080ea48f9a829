fabtrack_library(fabtrack_server_scheduler
  USES
    core/base core/e10 core/health core/wear core/advice core/maintenance core/calendar
    storage/records storage server/tracker
  LIBRARIES spdlog::spdlog Threads::Threads)

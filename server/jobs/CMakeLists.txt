fabtrack_library(fabtrack_server_jobs
  USES
    core/base core/health core/wear core/advice core/maintenance core/queueing core/linesim
    core/petri core/scheduling proto proto/support storage/records storage server/base
    server/tracker server/scheduler server/wire
  LIBRARIES spdlog::spdlog)

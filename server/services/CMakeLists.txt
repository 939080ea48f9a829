fabtrack_library(fabtrack_server_services
  USES
    core/base core/e10 core/reliability core/health core/wear core/maintenance core/calendar proto
    proto/support storage/records storage server/base server/access server/tracker server/scheduler
    server/wire server/jobs
  LIBRARIES spdlog::spdlog)

fabtrack_library(fabtrack_server_wire
  USES
    core/base core/stats core/e10 core/reliability core/health core/wear core/advice
    core/maintenance core/queueing core/linesim core/petri core/scheduling core/calendar proto
    proto/support storage/records storage/format1 storage server/scheduler)

fabtrack_library(fabtrack_calendar
  USES core/base core/e10 core/health core/maintenance core/scheduling)

fabtrack_library(fabtrack_calendar USES core/base core/e10 core/maintenance core/scheduling)

# The Petri nets of the tests are written in YAML, which is read by way of the API's messages.
fabtrack_test(core_test
  USES
    core/base core/stats core/e10 core/reliability core/health core/wear core/advice
    core/maintenance core/queueing core/linesim core/petri core/scheduling core/calendar proto
    proto/yaml server/wire tests/support tests/support/scheduling tests/support/fleet)

# All that is concurrent and free of gRPC, which ThreadSanitizer can therefore check.
fabtrack_library(fabtrack_tracker
  SOURCES
    jobs/runner.cc
    scheduler/census.cc
    scheduler/lives.cc
    scheduler/refitter.cc
    scheduler/roster.cc
    scheduler/rulebook.cc
    scheduler/scheduler.cc
    thread_pool.cc
    tracker/journal_writer.cc
    tracker/progress.cc
    tracker/projector.cc
    tracker/tracker.cc
  DEPS fabtrack_storage spdlog::spdlog)

# Who may call and how much, whatever the transport.
fabtrack_library(fabtrack_access
  SOURCES access/callers.cc access/exposure.cc access/origin.cc access/parse_cost.cc access/token.cc
  DEPS fabtrack_base fabtrack_connection protobuf::libprotobuf)

# From messages to events, which the fuzzer links with no gRPC.
fabtrack_library(fabtrack_admission
  SOURCES services/admission.cc services/wire.cc
  DEPS fabtrack_codecs fabtrack_proto_support)

# Moves the bytes of HTTP, and knows nothing of the API.
fabtrack_library(fabtrack_http
  SOURCES http/connection.cc http/listener.cc http/tls.cc
  DEPS fabtrack_access Boost::headers OpenSSL::SSL spdlog::spdlog)

fabtrack_library(fabtrack_server
  SOURCES
    api.cc
    daemon.cc
    grpc/call.cc
    grpc/security.cc
    http/connect.cc
    http/prometheus.cc
    http/site.cc
    jobs/distribution_wire.cc
    jobs/health_jobs.cc
    jobs/line_job.cc
    jobs/line_wire.cc
    jobs/net_job.cc
    jobs/net_sweep.cc
    jobs/net_wire.cc
    jobs/plan_job.cc
    jobs/plan_wire.cc
    jobs/tracked_load.cc
    jobs/work.cc
    open_calls.cc
    services/admin.cc
    services/amendments.cc
    services/health.cc
    services/health_wire.cc
    services/history.cc
    services/ingest.cc
    services/jobs.cc
    services/learn_limits.cc
    services/maintenance.cc
    services/metrics.cc
    services/paging.cc
    services/plant.cc
    services/plant_wire.cc
    services/program_wire.cc
    services/reliability.cc
    services/reliability_wire.cc
    services/report_wire.cc
    services/scope.cc
    services/survey.cc
    services/watch.cc
    settings.cc
  DEPS
    fabtrack_access fabtrack_admission fabtrack_http fabtrack_linesim fabtrack_petri
    fabtrack_queueing fabtrack_tracker gRPC::grpc++ gRPC::grpc++_reflection prometheus-cpp::core)

fabtrack_library(fabtrack_dashboard SOURCES http/dashboard.cc DEPS fabtrack_access)
set_source_files_properties(http/dashboard.cc PROPERTIES
  COMPILE_DEFINITIONS FABTRACK_WEB_DIR="${FABTRACK_WEB_DIR}"
  OBJECT_DEPENDS "${FABTRACK_WEB_FILES}"
  SKIP_UNITY_BUILD_INCLUSION ON)
add_dependencies(fabtrack_dashboard fabtrack_web)

fabtrack_program(fabtrackd
  SOURCES main.cc
  DEPS fabtrack_dashboard fabtrack_server fabtrack_yaml CLI11::CLI11 PkgConfig::systemd)

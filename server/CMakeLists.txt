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
  SOURCES access/callers.cc access/exposure.cc access/parse_cost.cc access/token.cc
  DEPS fabtrack_base fabtrack_connection protobuf::libprotobuf)

# From messages to events, which the fuzzer links with no gRPC.
fabtrack_library(fabtrack_admission
  SOURCES services/admission.cc services/wire.cc
  DEPS fabtrack_codecs fabtrack_proto_support)

fabtrack_library(fabtrack_server
  SOURCES
    api.cc
    daemon.cc
    grpc_call.cc
    grpc_security.cc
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
    fabtrack_access fabtrack_admission fabtrack_linesim fabtrack_petri fabtrack_queueing
    fabtrack_tracker gRPC::grpc++ gRPC::grpc++_reflection)

fabtrack_program(fabtrackd
  SOURCES main.cc
  DEPS fabtrack_server fabtrack_yaml CLI11::CLI11)

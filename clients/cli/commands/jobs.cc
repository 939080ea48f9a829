#include <array>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/run_job.h"
#include "clients/cli/output/emit.h"
#include "clients/cli/output/table.h"
#include "clients/cli/output/times.h"
#include "clients/cli/support/listing.h"
#include "clients/cli/support/plant_clock.h"
#include "clients/cli/support/report_options.h"
#include "proto/support/enum_name.h"

namespace fabtrack::cli {
namespace {

std::string StateOf(const v1::Job& job) {
  const std::string state = ShortName(v1::Job::State_descriptor(), job.state());
  if (job.state() != v1::Job::STATE_RUNNING) return state;
  return absl::StrFormat("%s, %.0f%%", state, 100 * job.progress());
}

absl::Status ListJobs(const Arguments& /*arguments*/, Context& context) {
  ASSIGN_OR_RETURN(const Client client, context.Connect());
  ASSIGN_OR_RETURN(const PlantClock clock, ReadPlantClock(client));
  Doubts doubts;
  ASSIGN_OR_RETURN(const auto list,
                   ListAll<v1::ListJobsResponse>(client, v1::ListJobsRequest(), doubts));
  return Emit(context, list, list.jobs(), [&] {
    if (list.jobs().empty()) context.out() << "No jobs yet.\n";
    const absl::TimeZone zone = clock.ZoneOrUtc();
    Table table({{"Job", Align::kRight},
                 {"Kind"},
                 {"About"},
                 {absl::StrCat("Created (", zone.name(), ")")},
                 {"By"},
                 {"State"},
                 {"Error"}});
    for (const v1::Job& job : list.jobs()) {
      table.AddRow({absl::StrCat(job.id()), job.kind(), job.title(),
                    LocalTime(job.create_time(), zone), job.creator(), StateOf(job), job.error()});
    }
    table.Write(context.out(), context.colour());
  });
}

absl::Status ShowJob(const Arguments& arguments, Context& context) {
  v1::GetJobRequest request;
  ASSIGN_OR_RETURN(const int64_t id, ParseWhole(arguments, "ID"));
  request.set_id(id);
  request.set_omit_result(true);
  StopSignal stop;
  ASSIGN_OR_RETURN(const Client client, context.Connect());
  ASSIGN_OR_RETURN(const auto response, client.Call<v1::GetJobResponse>(request));
  if (!response.job().has_end_time() && context.hosts_services()) {
    return absl::FailedPreconditionError("the job has not finished, and only a daemon takes it up");
  }
  ASSIGN_OR_RETURN(const v1::Result result, AwaitJob(client, id, context, stop));
  return WriteJobResult(result, context);
}

absl::Status CancelJob(const Arguments& arguments, Context& context) {
  v1::CancelJobRequest request;
  ASSIGN_OR_RETURN(const int64_t id, ParseWhole(arguments, "ID"));
  request.set_id(id);
  ASSIGN_OR_RETURN(const Client client, context.Connect());
  ASSIGN_OR_RETURN(const auto response, client.Call<v1::CancelJobResponse>(request));
  const v1::Job& job = response.job();
  return Emit(context, response, std::array{job}, [&] {
    context.out() << "Job " << id << ": " << (job.has_end_time() ? StateOf(job) : "stopping")
                  << ".\n";
  });
}

}  // namespace

Command JobsCommand() {
  const Parameter id = {.name = "ID", .help = "The job's number", .required = true};
  return {
      .name = "jobs",
      .summary = "List the daemon's jobs, show their results or cancel them",
      .example = "fabtrack jobs\nfabtrack jobs show 42",
      .run = ListJobs,
      .subcommands =
          {
              {"show",
               "Wait for a job, and show its result",
               "fabtrack jobs show 42",
               {id},
               ShowJob},
              {"cancel", "Stop a job", "fabtrack jobs cancel 42", {id}, CancelJob},
          },
  };
}

}  // namespace fabtrack::cli

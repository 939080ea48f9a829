#include "clients/cli/commands/commands.h"
#include "clients/cli/output/csv.h"
#include "clients/cli/output/json.h"
#include "core/base/status_macros.h"
#include "fabtrack/v1/admin.pb.h"

namespace fabtrack::cli {
namespace {

absl::Status Rebuild(const Arguments& /*arguments*/, Context& context) {
  ASSIGN_OR_RETURN(const Client client, context.Connect());
  ASSIGN_OR_RETURN(const auto response, client.Call<v1::RebuildResponse>(v1::RebuildRequest()));
  context.WarnIfOneOfSeveralNodes("rebuilt");
  switch (context.format()) {
    case Format::kJson:
      return WriteJson(context.out(), response);
    case Format::kCsv:
      WriteCsvRow(context.out(), {"revision"});
      WriteCsvRow(context.out(), {response.revision()});
      break;
    case Format::kTable:
      context.out() << "Rebuilt the histories up to revision " << response.revision() << ".\n";
      break;
  }
  return absl::OkStatus();
}

}  // namespace

Command RebuildCommand() {
  return {
      .name = "rebuild",
      .summary = "Recompute the histories from the journal",
      .example = "fabtrack --db fab.db rebuild",
      .run = Rebuild,
  };
}

}  // namespace fabtrack::cli

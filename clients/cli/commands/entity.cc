// The commands `entity rename`, `merge`, `remove` and `retire`.

#include <utility>

#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/run_correction.h"
#include "clients/cli/support/correction_options.h"
#include "clients/cli/support/time_options.h"
#include "core/base/status_macros.h"
#include "proto/support/timestamp.h"

namespace fabtrack::cli {
namespace {

template <class Response, class Request>
absl::Status ChangeEntity(const Arguments& arguments, Context& context, Request request) {
  RETURN_IF_ERROR(ParseCorrectionOptions(arguments, request));
  ASSIGN_OR_RETURN(const Client client, context.Connect());
  ASSIGN_OR_RETURN(const PlantClock clock, ReadPlantClock(client));
  return RunCorrection<Response>(client, clock, request, context);
}

absl::Status RenameEntity(const Arguments& arguments, Context& context) {
  v1::RenameEntityRequest request;
  request.set_entity(arguments.Get("OLD"));
  request.set_new_name(arguments.Get("NEW"));
  return ChangeEntity<v1::RenameEntityResponse>(arguments, context, std::move(request));
}

absl::Status MergeEntity(const Arguments& arguments, Context& context) {
  v1::MergeEntityRequest request;
  request.set_entity(arguments.Get("STRAY"));
  request.set_into(arguments.Get("INTO"));
  return ChangeEntity<v1::MergeEntityResponse>(arguments, context, std::move(request));
}

absl::Status RemoveEntity(const Arguments& arguments, Context& context) {
  v1::RemoveEntityRequest request;
  request.set_entity(arguments.Get("NAME"));
  return ChangeEntity<v1::RemoveEntityResponse>(arguments, context, std::move(request));
}

absl::Status RetireEntity(const Arguments& arguments, Context& context) {
  v1::RetireEntityRequest request;
  request.set_entity(arguments.Get("NAME"));
  RETURN_IF_ERROR(ParseCorrectionOptions(arguments, request));
  ASSIGN_OR_RETURN(const TimeOption at, TimeOption::Parse(arguments, "--at"));
  ASSIGN_OR_RETURN(const Client client, context.Connect());
  ASSIGN_OR_RETURN(const PlantClock clock, ReadPlantClock(client));
  ASSIGN_OR_RETURN(const absl::Time time, at.Resolve(clock, context));
  *request.mutable_time() = ToTimestamp(time);
  return RunCorrection<v1::RetireEntityResponse>(client, clock, request, context);
}

}  // namespace

Command EntityCommand() {
  const Command rename = {
      .name = "rename",
      .summary = "Give an entity another name; the old one stays an alias",
      .example = "fabtrack entity rename ETCH1 ET-101 --why \"the new naming scheme\"",
      .parameters = WithCorrectionOptions({
          {.name = "OLD",
           .help = "TOOL, TOOL/MODULE or TOOL/IPS",
           .required = true,
           .field = "entity"},
          {.name = "NEW",
           .help = "Its whole new name, which must be unused",
           .required = true,
           .field = "new_name"},
      }),
      .run = RenameEntity,
  };
  const Command merge = {
      .name = "merge",
      .summary = "Count a stray name's events for another entity; the stray becomes an alias",
      .example = "fabtrack entity merge OVEN-1 OVEN1 --why \"a typing mistake\"",
      .parameters = WithCorrectionOptions({
          {.name = "STRAY", .help = "The wrong name", .required = true, .field = "entity"},
          {.name = "INTO",
           .help = "The entity whose events they really are",
           .required = true,
           .field = "into"},
      }),
      .run = MergeEntity,
  };
  const Command remove = {
      .name = "remove",
      .summary = "Take a junk entity out of every list, pool and limit",
      .example = "fabtrack entity remove TEST --why \"sent by a test of the host\"",
      .parameters = WithCorrectionOptions({
          {.name = "NAME",
           .help = "An entity that no plant defines",
           .required = true,
           .field = "entity"},
      }),
      .run = RemoveEntity,
  };
  const Command retire = {
      .name = "retire",
      .summary = "Make an entity untracked from some time on, with no PMs; its past stays",
      .example = "fabtrack entity retire ETCH1 --at 2024-06-01 --why sold",
      .parameters = WithCorrectionOptions({
          {.name = "NAME",
           .help = "TOOL, TOOL/MODULE or TOOL/IPS",
           .required = true,
           .field = "entity"},
          {.name = "--at",
           .value_name = "TIME",
           .help = "From when, which may be in the future; by default now",
           .field = "time"},
      }),
      .run = RetireEntity,
  };
  return {
      .name = "entity",
      .summary = "Rename, merge, remove or retire an entity",
      .example = merge.example,
      .subcommands = {rename, merge, remove, retire},
  };
}

}  // namespace fabtrack::cli

#include <cstdint>
#include <string>
#include <vector>

#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/run_correction.h"
#include "clients/cli/support/correction_options.h"
#include "clients/cli/support/report_options.h"
#include "clients/cli/support/time_options.h"
#include "core/base/status_macros.h"

namespace fabtrack::cli {
namespace {

absl::StatusOr<v1::RevisionRange> ParseRevisions(const std::string& text) {
  const std::vector<std::string> ends = absl::StrSplit(text, '-');
  int64_t first = 0;
  int64_t last = 0;
  if (ends.size() > 2 || !absl::SimpleAtoi(ends.front(), &first) ||
      !absl::SimpleAtoi(ends.back(), &last) || first < 1 || last < first) {
    return UsageError("--revisions takes one revision, or the first and the last, as in 12-40");
  }
  v1::RevisionRange range;
  range.set_first(first);
  range.set_last(last);
  return range;
}

bool NamesPeriod(const Arguments& arguments) {
  return arguments.Has("--from") || arguments.Has("--to") || arguments.Has("--last");
}

// All but the period.
absl::StatusOr<v1::Selection> ParseSelection(const Arguments& arguments) {
  const bool names_batches = arguments.Has("--source") || arguments.Has("--revisions");
  if (arguments.Has("--import") == names_batches) {
    return UsageError("give --import ID, or else --source NAME, --revisions A-B or both");
  }
  if (!names_batches && (arguments.Has("ENTITY") || NamesPeriod(arguments))) {
    return UsageError(
        "an import is retracted whole; to change a part of it, use `import --replace`");
  }
  // An unset shell variable must not widen the selection to every source.
  if (arguments.Has("--source") && arguments.Get("--source").empty())
    return UsageError("--source needs a name");
  v1::Selection selection;
  ASSIGN_OR_RETURN(const int64_t import_id, ParseWhole(arguments, "--import"));
  selection.set_import_id(import_id);
  selection.set_source(arguments.Get("--source"));
  if (arguments.Has("--revisions")) {
    ASSIGN_OR_RETURN(*selection.mutable_revisions(), ParseRevisions(arguments.Get("--revisions")));
  }
  for (const std::string& entity : arguments.GetAll("ENTITY")) selection.add_entities(entity);
  return selection;
}

absl::Status Retract(const Arguments& arguments, Context& context) {
  v1::RetractRequest request;
  ASSIGN_OR_RETURN(*request.mutable_selection(), ParseSelection(arguments));
  RETURN_IF_ERROR(ParseCorrectionOptions(arguments, request));
  ASSIGN_OR_RETURN(const PeriodOptions period, PeriodOptions::ParseOpenEnded(arguments));
  ASSIGN_OR_RETURN(const Client client, context.Connect());
  ASSIGN_OR_RETURN(const PlantClock clock, ReadPlantClock(client));
  if (NamesPeriod(arguments)) {
    ASSIGN_OR_RETURN(*request.mutable_selection()->mutable_period(),
                     period.Resolve(clock, context));
  }
  return RunCorrection<v1::RetractResponse>(client, clock, request, context);
}

}  // namespace

Command RetractCommand() {
  return {
      .name = "retract",
      .summary = "Withdraw an import, or what a host sent, as if it had never arrived",
      .example =
          "fabtrack retract --import 12 --why \"read in the wrong time zone\"\n"
          "fabtrack retract --source etch-host ETCH1 --from 2024-03-04 --to 2024-03-05 --dry-run\n"
          "fabtrack retract --revisions 30-41 --why \"a test, sent to the wrong daemon\"",
      .parameters = WithCorrectionOptions(PeriodOptions::OpenEndedAfter({
          {.name = "ENTITY",
           .help = "With --source or --revisions, only these; a tool includes its parts",
           .repeated = true,
           .field = "selection.entities"},
          {.name = "--import",
           .value_name = "ID",
           .help = "An import that `fabtrack imports` lists",
           .field = "selection.import_id"},
          {.name = "--source",
           .value_name = "NAME",
           .help = "The batches that a host sent under this name",
           .field = "selection.source"},
          {.name = "--revisions",
           .value_name = "A-B",
           .help = "The batches with these revisions, which `fabtrack events` lists",
           .field = "selection.revisions"},
      })),
      .run = Retract,
  };
}

}  // namespace fabtrack::cli

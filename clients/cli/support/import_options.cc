#include "clients/cli/support/import_options.h"

#include "clients/cli/support/author.h"
#include "clients/cli/support/report_options.h"
#include "core/base/status_macros.h"

namespace fabtrack::cli {

std::vector<Parameter> WithImportDetails(std::vector<Parameter> others) {
  others.insert(others.end(),
                {{.name = "--replace",
                  .value_name = "ID",
                  .help = "Retract this import in the same step; `fabtrack imports` lists them",
                  .field = "replaced_import_id"},
                 {.name = "--why",
                  .value_name = "TEXT",
                  .help = "The grounds, for the list of imports and the audit listing",
                  .field = "grounds"},
                 AuthorParameter()});
  return others;
}

absl::StatusOr<importing::ImportDetails> ParseImportDetails(const Arguments& arguments) {
  importing::ImportDetails details = {.grounds = arguments.Get("--why")};
  ASSIGN_OR_RETURN(details.replaced_import_id, ParseWhole(arguments, "--replace"));
  if (details.replaced_import_id == 0) {
    // A job with no login name may still import.
    details.author = Author(arguments).value_or("");
    return details;
  }
  ASSIGN_OR_RETURN(details.author, Author(arguments));
  if (!arguments.Has("--why")) details.grounds = "imported again with --replace";
  return details;
}

IfMissing IfMissingForImport(const Arguments& arguments) {
  if (arguments.Has("--replace")) return IfMissing::kRefuse;
  return arguments.Has("--dry-run") ? IfMissing::kActAsEmpty : IfMissing::kCreate;
}

}  // namespace fabtrack::cli

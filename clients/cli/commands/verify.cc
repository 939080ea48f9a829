#include <string>

#include "absl/strings/str_cat.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/output/csv.h"
#include "clients/cli/output/json.h"
#include "clients/cli/support/text.h"
#include "core/base/counted.h"
#include "core/base/status_macros.h"
#include "fabtrack/v1/admin.pb.h"

namespace fabtrack::cli {
namespace {

absl::Status Verify(const Arguments& /*arguments*/, Context& context) {
  ASSIGN_OR_RETURN(const Client client, context.Connect());
  ASSIGN_OR_RETURN(const auto response, client.Call<v1::VerifyResponse>(v1::VerifyRequest()));
  context.WarnIfOneOfSeveralNodes("checked");
  switch (context.format()) {
    case Format::kJson:
      RETURN_IF_ERROR(WriteJson(context.out(), response));
      break;
    case Format::kCsv:
      WriteCsvRow(context.out(), {"revision", "difference"});
      for (const std::string& difference : response.differences()) {
        WriteCsvRow(context.out(), {response.revision(), difference});
      }
      break;
    case Format::kTable:
      for (const std::string& difference : response.differences()) {
        context.out() << Printable(difference) << '\n';
      }
      if (response.difference_count() == 0) {
        context.out() << "The histories match the journal at revision " << response.revision()
                      << ".\n";
      }
      break;
  }
  if (response.difference_count() == 0) return absl::OkStatus();
  return absl::DataLossError(absl::StrCat("the histories differ from the journal in ",
                                          Counted(response.difference_count(), "row"),
                                          "; `fabtrack rebuild` mends them"));
}

}  // namespace

Command VerifyCommand() {
  return {
      .name = "verify",
      .summary = "Check the histories against the journal; exit with 1 if they differ",
      .example = "fabtrack --db fab.db verify",
      .run = Verify,
  };
}

}  // namespace fabtrack::cli

#include <string>

#include "absl/strings/str_cat.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/export/export_folder.h"
#include "clients/cli/output/emit.h"
#include "clients/cli/output/table.h"
#include "clients/cli/support/text.h"
#include "core/base/counted.h"
#include "core/base/status_macros.h"

namespace fabtrack::cli {
namespace {

absl::Status RunExport(const Arguments& arguments, Context& context) {
  ASSIGN_OR_RETURN(const Client client, context.Connect());
  const std::string folder = arguments.Get("FOLDER");
  ASSIGN_OR_RETURN(const ExportResult result, ExportFolder(client, folder));
  if (result.overtaken) {
    context.Warn(
        "data arrived during the export, and the folder may have only some of it; for one exact "
        "revision, run `fabtrack backup` and export that file with --db");
  }
  const v1::ExportManifest& manifest = result.manifest;
  if (result.items_too_early > 0) {
    context.Warn(absl::StrCat(
        "the export has ", Counted(result.items_too_early, "item"),
        " from before 1971, which `import` refuses as the time of an unset clock; run `fabtrack "
        "retract --revisions 1-",
        manifest.revision(), " --to 1971-01-01T00:00Z --why ...` and export again"));
  }
  return Emit(context, manifest, manifest.tables(), [&] {
    Table table({{"File"}, {"Rows", Align::kRight}});
    for (const std::string& plant : manifest.plants()) table.AddRow({plant});
    for (const v1::ExportManifest::Table& each : manifest.tables())
      table.AddRow({each.file(), absl::StrCat(each.rows())});
    table.Write(context.out(), context.colour());
    context.out() << "Exported revision " << manifest.revision() << " to " << Printable(folder)
                  << ".\n";
  });
}

}  // namespace

Command ExportCommand() {
  return {
      .name = "export",
      .summary = "Write all that the figures rest on as YAML and CSV, which `import` reads back",
      .example =
          "fabtrack export claim-2024\n"
          "fabtrack --db copy.db import claim-2024",
      .parameters = {{.name = "FOLDER", .help = "A new or empty folder", .required = true}},
      .run = RunExport,
  };
}

}  // namespace fabtrack::cli

#include "clients/cli/export/export_files.h"

#include <filesystem>
#include <system_error>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "clients/cli/export/layout.h"
#include "clients/cli/export/row_file.h"
#include "core/base/counted.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "fabtrack/v1/export.pb.h"
#include "import/import_run.h"

namespace fabtrack::cli {
namespace {

std::string PathIn(const std::string& folder, const std::string& name) {
  return std::filesystem::path(folder) / name;
}

absl::Status CheckManifest(const v1::ExportManifest& manifest) {
  RETURN_IF_ERROR(Demand(manifest.format() == kExportFormat, "format",
                         absl::StrCat("this version of fabtrack reads format ", kExportFormat)));
  RETURN_IF_ERROR(Demand(!manifest.plants().empty(), "plants", "name at least one file"));
  for (int i = 0; i < manifest.plants_size(); ++i) {
    RETURN_IF_ERROR(Demand(!absl::StrContains(manifest.plants(i), '/'),
                           absl::StrCat("plants[", i, "]"), "name a file of this folder"));
  }
  for (const std::string name : kTableFiles) {
    const auto counts_it = [&](const v1::ExportManifest::Table& table) {
      return table.file() == name && table.has_rows();
    };
    RETURN_IF_ERROR(
        Demand(absl::c_any_of(manifest.tables(), counts_it), "tables", "give the rows of " + name));
  }
  return Demand(std::cmp_equal(manifest.tables_size(), kTableFiles.size()), "tables",
                "a file is unknown or repeated");
}

absl::StatusOr<v1::ExportManifest> ReadManifest(const std::string& folder) {
  const std::string path = PathIn(folder, kManifestFile);
  if (std::error_code error; !std::filesystem::exists(path, error) && !error) {
    return absl::InvalidArgumentError(
        absl::StrCat(folder, " is a folder with no ", kManifestFile,
                     ", so it is no finished export; to import the files in it, name them"));
  }
  v1::ExportManifest manifest;
  ASSIGN_OR_RETURN(const YamlSource source, ReadYamlFile(path, manifest));
  RETURN_IF_ERROR(source.Locate(CheckManifest(manifest)));
  return manifest;
}

}  // namespace

absl::Status RowPlace::Locate(const absl::Status& status) const {
  return At(absl::StrCat(file->name(), ":", line), status);
}

absl::StatusOr<ExportFiles> ExportFiles::Open(const std::string& folder) {
  ASSIGN_OR_RETURN(const v1::ExportManifest manifest, ReadManifest(folder));
  ExportFiles files;
  for (const std::string& name : manifest.plants()) {
    ASSIGN_OR_RETURN(const importing::File file, files.OpenFile(folder, name));
    PlantFile& plant = files.plants_.emplace_back();
    ASSIGN_OR_RETURN(plant.source, ReadYamlFile(file.name(), plant.plant));
  }
  for (const v1::ExportManifest::Table& table : manifest.tables()) {
    ASSIGN_OR_RETURN(importing::File file, files.OpenFile(folder, table.file()));
    files.tables_.emplace(table.file(), TableFile{std::move(file), table.rows()});
  }
  return files;
}

int64_t ExportFiles::rows() const {
  int64_t sum = 0;
  for (const auto& [name, table] : tables_) sum += table.rows;
  return sum;
}

absl::StatusOr<importing::File> ExportFiles::OpenFile(const std::string& folder,
                                                      const std::string& name) {
  ASSIGN_OR_RETURN(importing::File file, importing::File::Open(PathIn(folder, name)));
  ASSIGN_OR_RETURN(described_.emplace_back(), importing::DescribeFile(file));
  return file;
}

absl::Status ExportFiles::ReadTable(const char* name, google::protobuf::Message& row,
                                    absl::FunctionRef<absl::Status(RowPlace)> visit) const {
  const TableFile& table = tables_.at(name);
  ASSIGN_OR_RETURN(const int64_t rows, ReadRows(table.file, row, [&](int64_t line) {
                     return visit({&table.file, line});
                   }));
  if (rows == table.rows) return absl::OkStatus();
  return table.file.Error(
      absl::StrCat("it has ", Counted(rows, "row"), ", but ", kManifestFile, " says ", table.rows,
                   "; copy it again, or correct that number if the change is meant"));
}

}  // namespace fabtrack::cli

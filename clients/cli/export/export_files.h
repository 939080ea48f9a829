// Opens the files of an export, and checks them against its manifest.

#ifndef FABTRACK_CLIENTS_CLI_EXPORT_EXPORT_FILES_H_
#define FABTRACK_CLIENTS_CLI_EXPORT_EXPORT_FILES_H_

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "fabtrack/v1/correction.pb.h"
#include "fabtrack/v1/plant.pb.h"
#include "import/table/file.h"
#include "proto/yaml/reader.h"

namespace fabtrack::cli {

// Where a row stands, for an error that is found after it has been read.
struct RowPlace {
  const importing::File* file = nullptr;
  int64_t line = 0;

  // Puts "FILE:LINE: " before the message of an error.
  absl::Status Locate(const absl::Status& status) const;
};

class ExportFiles {
 public:
  struct PlantFile {
    v1::Plant plant;
    YamlSource source;
  };

  static absl::StatusOr<ExportFiles> Open(const std::string& folder);

  const std::vector<PlantFile>& plants() const { return plants_; }
  // The name and checksum of every file.
  const std::vector<v1::ImportedFile>& described() const { return described_; }
  // Of all the CSV files, according to the manifest.
  int64_t rows() const;

  // Calls `visit`, an absl::Status(const Row&, RowPlace), on each row of one of kTableFiles. It is
  // an error if the manifest gives another number of rows.
  template <class Row, class Visitor>
  absl::Status ForEachRow(const char* name, Visitor visit) const {
    Row row;
    return ReadTable(name, row, [&](RowPlace place) { return visit(row, place); });
  }

 private:
  struct TableFile {
    importing::File file;
    int64_t rows = 0;
  };

  absl::StatusOr<importing::File> OpenFile(const std::string& folder, const std::string& name);
  absl::Status ReadTable(const char* name, google::protobuf::Message& row,
                         absl::FunctionRef<absl::Status(RowPlace)> visit) const;

  std::vector<PlantFile> plants_;
  std::map<std::string, TableFile> tables_;
  std::vector<v1::ImportedFile> described_;
};

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_EXPORT_EXPORT_FILES_H_

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <string>
#include <system_error>

#include "absl/cleanup/cleanup.h"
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

absl::Status CannotWrite(const std::string& path) {
  return absl::FailedPreconditionError(
      absl::StrCat("cannot write ", path, ": ", std::generic_category().message(errno)));
}

// Streams the backup into the descriptor `file`. Returns the stream's last response, which has the
// revision and the total size, without its data.
absl::StatusOr<v1::BackupResponse> Download(const Client& client, int file,
                                            const std::string& path) {
  ASSIGN_OR_RETURN(const std::unique_ptr<Stream> stream, client.OpenStream<v1::BackupRequest>());
  stream->Write(v1::BackupRequest());
  stream->WritesDone();
  v1::BackupResponse piece;
  int64_t received = 0;
  while (stream->Read(piece)) {
    received += std::ssize(piece.data());
    for (absl::string_view rest = piece.data(); !rest.empty();) {
      const ssize_t written = write(file, rest.data(), rest.size());
      if (written < 0) return CannotWrite(path);
      rest.remove_prefix(written);
    }
  }
  RETURN_IF_ERROR(stream->Finish());
  if (received == 0 || received != piece.total_bytes()) {
    return absl::DataLossError("the backup came incomplete; try again");
  }
  piece.clear_data();
  return piece;
}

// The file gets its name only once it is whole and on disk, so a file of that name is a backup.
absl::StatusOr<v1::BackupResponse> Save(const Client& client, const std::string& path) {
  std::string partial = path + ".partial-XXXXXX";
  const int file = mkstemp(partial.data());
  if (file < 0) return CannotWrite(path);
  const absl::Cleanup tidy = [&] {
    close(file);
    unlink(partial.c_str());
  };
  ASSIGN_OR_RETURN(v1::BackupResponse summary, Download(client, file, path));
  if (fsync(file) != 0 || std::rename(partial.c_str(), path.c_str()) != 0) return CannotWrite(path);

  const int folder = open((std::filesystem::path(path).parent_path() / ".").c_str(), O_RDONLY);
  const absl::Cleanup close_folder = [&] { close(folder); };
  if (folder < 0 || fsync(folder) != 0) return CannotWrite(path);
  return summary;
}

absl::Status Backup(const Arguments& arguments, Context& context) {
  const std::string path = arguments.Get("FILE");
  // A leftover SQLite write-ahead log (FILE-wal) would be applied to the copy when that is opened.
  for (const std::string& taken : {path, path + "-wal"}) {
    if (std::error_code ignored; std::filesystem::exists(taken, ignored)) {
      return absl::AlreadyExistsError(taken +
                                      " exists; a backup replaces nothing, so name another");
    }
  }
  ASSIGN_OR_RETURN(const Client client, context.Connect());
  ASSIGN_OR_RETURN(const v1::BackupResponse summary, Save(client, path));
  switch (context.format()) {
    case Format::kJson:
      return WriteJson(context.out(), summary);
    case Format::kCsv:
      WriteCsvRow(context.out(), {"revision", "total_bytes"});
      WriteCsvRow(context.out(), {summary.revision(), summary.total_bytes()});
      break;
    case Format::kTable:
      context.out() << "Saved revision " << summary.revision() << " to " << Printable(path) << " ("
                    << Counted(summary.total_bytes(), "byte") << ").\n";
      break;
  }
  return absl::OkStatus();
}

}  // namespace

Command BackupCommand() {
  return {
      .name = "backup",
      .summary = "Save a consistent copy of the database, while ingest goes on",
      .example = "fabtrack backup /backups/fab-2024-03-04.db",
      .parameters = {{.name = "FILE", .help = "The new file, on this machine", .required = true}},
      .run = Backup,
  };
}

}  // namespace fabtrack::cli

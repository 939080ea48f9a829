// What can be told of a database from its files, before SQLite opens them. SQLite may write to a
// file just by opening it, and deletes or applies a write-ahead log without asking whose it is.

#ifndef FABTRACK_STORAGE_DATABASE_FILES_H_
#define FABTRACK_STORAGE_DATABASE_FILES_H_

#include <string>

#include "absl/status/statusor.h"

namespace fabtrack::storage {

// Returns the absolute path of the database that `path` names, with all symbolic links followed.
// The file need not exist. Returns DATA_LOSS if opening it would lose a write-ahead log, which may
// be the only copy of some events.
absl::StatusOr<std::string> LocateDatabase(const std::string& path);

// Whether the file at `path` has a write-ahead log beside it that is not empty.
bool HasLog(const std::string& path);

// A database in use has the "log flag" in its header, which tells SQLite to use a write-ahead log.
// Such a file cannot be read where that log cannot be made, so a backup lacks the flag.
//
// Reads the flag from the open file `descriptor`. Returns FAILED_PRECONDITION if that is not a
// fabtrack database.
absl::StatusOr<bool> ReadLogFlag(int descriptor);

// Clears the flag of a file that has no log, and that no connection will read from its cache.
absl::Status ClearLogFlag(int descriptor);

// Returns OK if the database at `path` or its log can grow by a megabyte. It finds out by
// trying, so it heeds quotas and the limit on a file's size too.
absl::Status CheckRoomToGrow(const std::string& path);

// Returns FAILED_PRECONDITION with the message "cannot DOING: " and what errno says.
absl::Status SystemError(absl::string_view doing);

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_DATABASE_FILES_H_

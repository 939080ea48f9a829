// The SQLite file in which a spool is stored. It has three tables:
//
//   spool    One row: the source name under which it sends, and the last sequence number given.
//   batches  What the daemon has not acked: a sequence number, the time of storing in microseconds
//            since 1970, and a serialised fabtrack.v1.Batch with only its events and readings.
//   kept     The values that are kept for each tool, by key.

#ifndef FABTRACK_CLIENTS_GEM_SPOOL_SPOOL_FILE_H_
#define FABTRACK_CLIENTS_GEM_SPOOL_SPOOL_FILE_H_

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "clients/gem/spool/spool.h"

struct sqlite3;
struct sqlite3_stmt;

namespace fabtrack::gem {

struct SpooledBatch {
  int64_t sequence = 0;
  absl::Time stored;
  std::string items;   // A serialised v1::Batch.
  int item_count = 0;  // The file does not keep it.
};

// It belongs to one thread at a time, and holds the file against other processes while it lives.
class SpoolFile {
 public:
  // What a file holds, besides the batches themselves.
  struct Summary {
    // It is drawn at random when the file is made. So a new spool, which counts from 1 again, is
    // not taken for an old one that repeats itself.
    std::string source;
    int64_t last_sequence = 0;
    int64_t batches = 0;  // They are those with the highest numbers up to `last_sequence`.
    int64_t bytes = 0;    // Of the batches' items.
    std::map<std::string, KeptValues> kept;  // By tool.
  };

  // What one commit does.
  struct Changes {
    int64_t remove_through = 0;              // Removes the batches up to this sequence number.
    std::vector<SpooledBatch> added;         // By rising number. The first may replace the last.
    std::map<std::string, KeptValues> kept;  // By tool. An empty value removes its key.
  };

  // Makes the folder and the file if they are missing. Returns FAILED_PRECONDITION if the file
  // cannot be opened, is in use, or is not a spool of this format.
  static absl::StatusOr<SpoolFile> Open(const std::string& folder);

  absl::StatusOr<Summary> Summarize();

  // Returns the batches after `sequence`, and stops with the one that brings them to `bytes`.
  absl::StatusOr<std::vector<SpooledBatch>> ReadAfter(int64_t sequence, size_t bytes);

  // Makes all the changes and syncs them, or makes none and returns UNAVAILABLE.
  absl::Status Commit(const Changes& changes);

 private:
  struct Closer {
    void operator()(sqlite3* database) const;
    void operator()(sqlite3_stmt* statement) const;
  };
  using OnRow = absl::FunctionRef<bool(sqlite3_stmt* row)>;  // Returns whether to go on.

  SpoolFile() = default;

  absl::Status SetUp();
  absl::Status Write(const Changes& changes);

  // Runs one statement with `values` for its parameters. It is prepared only the first time.
  template <class... Values>
  absl::Status Query(const std::string& sql, OnRow on_row, const Values&... values);
  template <class... Values>
  absl::Status Run(const std::string& sql, const Values&... values);
  absl::StatusOr<int64_t> Integer(const std::string& sql);

  absl::Status LastError() const;

  std::string path_;
  std::unique_ptr<sqlite3, Closer> database_;
  std::map<std::string, std::unique_ptr<sqlite3_stmt, Closer>> statements_;
};

}  // namespace fabtrack::gem

#endif  // FABTRACK_CLIENTS_GEM_SPOOL_SPOOL_FILE_H_

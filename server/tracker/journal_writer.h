// The one way into the journal. Writers that wait at the same time share one commit.

#ifndef FABTRACK_SERVER_TRACKER_JOURNAL_WRITER_H_
#define FABTRACK_SERVER_TRACKER_JOURNAL_WRITER_H_

#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "server/tracker/progress.h"
#include "storage/database.h"
#include "storage/journal.h"

namespace fabtrack::server {

using Clock = std::function<Micros()>;

// What a writer works with in its turn. It sees everything that earlier writers did.
class Turn {
 public:
  Micros now() const { return now_; }
  storage::Journal& journal() { return journal_; }

  // The writer keeps it in step with what it appends.
  e10::Catalog& catalog() { return *catalog_; }

  Revision next_revision() const { return last_ + 1; }
  absl::StatusOr<Revision> Append(const std::string& caller, storage::Record::Content content);

 private:
  friend class JournalWriter;

  Turn(storage::Connection& connection, e10::Catalog& catalog, Micros now, Revision last)
      : journal_(connection), catalog_(&catalog), now_(now), last_(last) {}

  storage::Journal journal_;
  e10::Catalog* catalog_;
  Micros now_;
  Revision last_;
  size_t bytes_ = 0;
};

// Thread-safe.
class JournalWriter {
 public:
  using Writer = absl::FunctionRef<absl::Status(Turn&)>;

  // `catalog` is as of the journal's last record. If damaged histories cannot give one, writes are
  // refused until SupplyCatalog.
  JournalWriter(std::unique_ptr<storage::Connection> connection, storage::WriteLock& lock,
                Progress& progress, Clock clock, std::optional<e10::Catalog> catalog);

  // Does nothing if it has one already.
  void SupplyCatalog(const e10::Catalog& catalog);

  // Runs `writer`, perhaps on another thread, and returns once what it appended is on disk. A
  // writer may refuse its request, but only before it changes anything: an error after an Append is
  // a failed write. From then on all writes are refused, since the disk's state is not known.
  absl::Status Write(Writer writer);

  // Why writes are refused, if they are.
  absl::Status health() const;

 private:
  struct Request {
    Writer writer;
    absl::Status result;
    bool done = false;
  };

  absl::Status Commit(const std::vector<Request*>& group, e10::Catalog& catalog);

  std::unique_ptr<storage::Connection> connection_;
  storage::WriteLock* lock_;
  Progress* progress_;
  Clock clock_;
  std::optional<e10::Catalog> catalog_;  // Used by the thread that leads a commit.

  mutable std::mutex mutex_;
  std::condition_variable committed_;
  std::vector<Request*> waiting_;
  bool leading_ = false;
  absl::Status failure_;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_TRACKER_JOURNAL_WRITER_H_

// The spool (spool.h) on disk. One thread of its own does all the reading and writing, so a slow
// disk holds up neither the tools' links nor the forwarder. That thread keeps the oldest batches in
// memory, where the forwarder takes them.

#ifndef FABTRACK_CLIENTS_GEM_SPOOL_DISK_SPOOL_H_
#define FABTRACK_CLIENTS_GEM_SPOOL_DISK_SPOOL_H_

#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <map>
#include <memory>
#include <mutex>
#include <stop_token>
#include <string>
#include <thread>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "clients/gem/spool/spool.h"
#include "clients/gem/spool/spool_file.h"

namespace fabtrack::gem {

// The most that an entry, and so a batch, may have. The daemon takes no more items in one batch.
inline constexpr int kMaxSpoolBatchItems = 10'000;
inline constexpr size_t kMaxSpoolBatchBytes = size_t{2} << 20;

// The most that may wait in memory for a disk that is slow. Entries past it are refused.
inline constexpr size_t kMaxUnsyncedBytes = size_t{32} << 20;

struct SpoolFigures {
  int64_t bytes = 0;  // Of the items that the daemon has not acked.
  int64_t limit_bytes = 0;
  absl::Time oldest = absl::InfiniteFuture();  // When the first of them was stored.
  bool full = false;
  bool failing = false;  // The last attempt to use the file failed.
  int64_t unanswered_entries = 0;
  int64_t syncs = 0;  // Since the spool was opened.
};

// Every method is thread-safe.
class DiskSpool final : public Spool {
 public:
  // The spool is full once the items that the daemon has not acked have `limit_bytes`. The errors
  // are those of SpoolFile::Open.
  static absl::StatusOr<std::unique_ptr<DiskSpool>> Open(const std::string& folder,
                                                         int64_t limit_bytes);

  // `summary` must be that of `file`.
  DiskSpool(SpoolFile file, SpoolFile::Summary summary, int64_t limit_bytes);

  // Stores and answers the entries that still wait.
  ~DiskSpool() override;

  void Append(SpoolEntry entry, Done done) override;
  KeptValues Kept(const std::string& tool) const override;
  bool full() const override;

  // The name under which the batches are to be sent.
  const std::string& source() const { return source_; }

  // Waits until there is a synced batch that is not released. Returns false once `stop` is
  // requested.
  bool AwaitBatch(const std::stop_token& stop);

  // Returns the batch that has `place` unreleased ones before it, or null if none is at hand.
  std::shared_ptr<const SpooledBatch> Peek(size_t place) const;

  // Drops the oldest batch, which Peek must have given. It leaves the file a little later, so after
  // a crash it may be there again.
  void ReleaseOldest();

  SpoolFigures figures() const;

 private:
  struct Waiting {
    std::string tool;
    std::string items;  // Serialised.
    int item_count = 0;
    KeptValues keep;
    Done done;
    absl::Status refusal;  // Unless it is OK, the entry is only waiting for its answer.
  };

  // These need `mutex_` to be held.
  absl::Status Admit(const Waiting& entry, bool past_limit) const;
  void AddBytes(int64_t bytes);
  void NoteOutcome(const absl::Status& status);
  void NoteSynced(const SpoolFile::Changes& changes);
  bool WantsReadAhead() const;

  // These run on the spool's thread.
  void Work();
  SpoolFile::Changes ChangesFor(const std::vector<Waiting>& entries) const;
  void Store(const std::vector<Waiting>& entries);
  void RemoveReleased();
  void ReadAhead();

  const std::string source_;

  // Only the spool's thread uses these.
  SpoolFile file_;
  int64_t removed_through_;
  SpooledBatch small_last_;  // The last one that was synced, unless that is large.

  mutable std::mutex mutex_;
  std::condition_variable has_work_;
  std::condition_variable_any has_batch_;
  std::vector<Waiting> waiting_;
  size_t unsynced_bytes_ = 0;
  std::map<std::string, KeptValues> kept_;
  // The sequence numbers up to which batches are synced, were read into `oldest_`, and are
  // released. Only the spool's thread changes the first two.
  int64_t synced_through_;
  int64_t read_through_;
  int64_t released_through_;
  std::deque<std::shared_ptr<const SpooledBatch>> oldest_;
  size_t oldest_bytes_ = 0;
  SpoolFigures figures_;
  bool closing_ = false;

  std::thread thread_;
};

}  // namespace fabtrack::gem

#endif  // FABTRACK_CLIENTS_GEM_SPOOL_DISK_SPOOL_H_

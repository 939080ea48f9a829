// The replicated log, kept in etcd. An entry is appended by one transaction:
//
//   if    this node leads in the entry's epoch, and the head is just before the entry
//   then  put the entry, and move the head
//   else  get what the log has in the entry's place
//
// That comparison alone keeps the journals equal; no clock or lease is trusted. It also lets the
// transaction apply only once, so it is simply sent again when a member does not answer, and the
// `else` then shows whether it has applied before.

#ifndef FABTRACK_SERVER_CLUSTER_ETCD_LOG_H_
#define FABTRACK_SERVER_CLUSTER_ETCD_LOG_H_

#include <atomic>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "server/cluster/cluster_view.h"
#include "server/cluster/etcd.h"
#include "server/cluster/keys.h"
#include "server/cluster/uploads.h"
#include "server/tracker/replicated_log.h"

namespace fabtrack::server {

// The most bytes of records in one request. etcd keeps its last few thousand requests in memory.
inline constexpr size_t kMaxPartBytes = size_t{127} << 10;

class EtcdLog : public ReplicatedLog {
 public:
  // `etcd` must outlive it.
  EtcdLog(Etcd& etcd, const storage::ClusterMark& cluster, std::string node, int64_t quota_bytes);

  storage::ClusterMark cluster() const override { return keys_.cluster(); }
  absl::Status Append(const LogEntry& entry) override;
  absl::StatusOr<StagedBytes> Stage(Epoch epoch, const std::string& bytes) override;
  // Pushes back from half of the quota on, since a full etcd allows neither trimming nor elections.
  absl::Status CheckRoom() const override;
  absl::StatusOr<e10::Revision> Head() override;
  absl::StatusOr<Tail> ReadAfter(e10::Revision revision) override;

  // Tells it how full etcd is. Between two calls it adds what it has sent itself.
  void NoteBytesInUse(int64_t bytes) { bytes_in_use_ = bytes; }
  // Sets the format of later entries.
  void UseFormat(int32_t format) { format_ = format; }

  ClosedUploads closed_uploads(Epoch epoch) const { return uploads_.Closed(epoch); }

 private:
  struct Draft;

  absl::Status AppendDraft(const LogEntry& entry, Draft& draft);
  absl::Status FillDraft(const LogEntry& entry, Draft& draft);
  absl::Status AddToDraft(absl::string_view bytes, Draft& draft);
  absl::Status Send(const Upload& upload);
  absl::Status ReadUpload(const std::string& name, int32_t parts, std::string& bytes);
  absl::StatusOr<LogEntry> ReadEntry(const std::string& value, size_t& bytes);

  Etcd* etcd_;
  const ClusterKeys keys_;
  const std::string node_;
  const int64_t quota_bytes_;
  std::atomic<int64_t> bytes_in_use_ = 0;
  std::atomic<int32_t> format_ = kLogFormat;
  std::atomic<bool> reads_little_ = false;  // Since a read has failed.
  OpenUploads uploads_;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_CLUSTER_ETCD_LOG_H_

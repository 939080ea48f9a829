// Bytes that are too many for one value of etcd go ahead of their entry as an "upload", in parts,
// and the entry names it. This keeps track of the uploads that an entry may yet come to name, so
// that trimming can delete all others.

#ifndef FABTRACK_SERVER_CLUSTER_UPLOADS_H_
#define FABTRACK_SERVER_CLUSTER_UPLOADS_H_

#include <cstdint>
#include <memory>
#include <mutex>
#include <set>
#include <string>
#include <vector>

#include "server/tracker/replicated_log.h"

namespace fabtrack::server {

struct Upload {
  std::string name;  // Unique in its cluster. Names sort by epoch, and then by age.
  Epoch epoch = 0;
  std::string bytes;
};

// The uploads that no entry will come to name, as of some instant: those whose names sort before
// `before`, but for those in `except`. An entry may have named them earlier.
struct ClosedUploads {
  std::string before;
  std::set<std::string> except;

  bool contains(const std::string& name) const { return name < before && !except.contains(name); }
};

// Thread-safe.
class OpenUploads {
 public:
  // The upload is open for as long as anyone holds it.
  std::shared_ptr<const Upload> Open(Epoch epoch, std::string bytes);

  // Offers an upload, all of whose parts are in etcd, to the entries that contain its bytes.
  void Offer(const std::shared_ptr<const Upload>& upload);
  std::vector<std::shared_ptr<const Upload>> Offered(Epoch epoch) const;

  // Notes that an entry of `epoch` may still be on its way, so that all uploads of that epoch stay
  // open. Call it before letting go of those that the entry names.
  void KeepAllOpen(Epoch epoch);

  // Only the leader of `epoch` may ask.
  ClosedUploads Closed(Epoch epoch) const;

 private:
  mutable std::mutex mutex_;
  std::vector<std::weak_ptr<const Upload>> open_;
  std::vector<std::weak_ptr<const Upload>> offered_;
  int64_t next_serial_ = 0;
  Epoch kept_open_ = 0;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_CLUSTER_UPLOADS_H_

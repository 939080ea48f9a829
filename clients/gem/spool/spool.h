// The spool keeps on disk what the tools have said until the daemon has stored it. It also keeps a
// little for each tool that must outlive the gateway, such as the report layouts that a relay has
// learned. It is a SQLite file in a folder of its own.
//
//   spool.Append({.tool = "ETCH1", .items = std::move(batch)}, [](const absl::Status& status) {
//     if (status.ok()) AcknowledgeToTheTool();
//   });
//
// Entries that wait together share one sync, and become one batch with the next sequence number.
// The forwarder (forwarder.h) sends each batch under that number, so the daemon stores it once.

#ifndef FABTRACK_CLIENTS_GEM_SPOOL_SPOOL_H_
#define FABTRACK_CLIENTS_GEM_SPOOL_SPOOL_H_

#include <functional>
#include <map>
#include <string>

#include "absl/status/status.h"
#include "fabtrack/v1/ingest.pb.h"

namespace fabtrack::gem {

// What is kept for one tool: any bytes, under keys that the caller chooses.
using KeptValues = std::map<std::string, std::string>;

// What is stored all together or not at all.
struct SpoolEntry {
  std::string tool;
  // Only its events and readings count. It may be empty, and may have at most 10,000 of them in
  // 2 MiB.
  v1::Batch items;
  // Replaces the tool's values under these keys. An empty value removes its key.
  KeptValues keep;
  // Whether to store the entry even if the spool is full. That is for the few events that mark a
  // loss. An entry with no items is always stored.
  bool past_limit = false;
};

// What the hosts of the tools need of the spool. Every method is thread-safe and returns at once.
class Spool {
 public:
  // Gets OK once the entry is synced. Otherwise the entry is not stored, and the status is
  // RESOURCE_EXHAUSTED if the spool is full, INVALID_ARGUMENT if the entry is too large, or
  // UNAVAILABLE if the disk has failed. It is called on the spool's own thread and never from
  // within Append, so it should only post to the caller's executor.
  using Done = std::function<void(const absl::Status& status)>;

  virtual ~Spool() = default;

  // Entries are stored, answered and forwarded in the order of the calls. `done` may be empty.
  virtual void Append(SpoolEntry entry, Done done) = 0;

  // Returns the tool's values as of the last entry that was synced, in this run or an earlier one.
  virtual KeptValues Kept(const std::string& tool) const = 0;

  // Whether entries are being refused. A spool that has filled up stays full until a tenth of it
  // is free. The spool itself logs each change.
  virtual bool full() const = 0;
};

}  // namespace fabtrack::gem

#endif  // FABTRACK_CLIENTS_GEM_SPOOL_SPOOL_H_

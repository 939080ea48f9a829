// The numbered batches of a trial. Each follows from its source and number alone, so any thread can
// send it again.

#ifndef FABTRACK_TESTS_CLUSTER_TRIAL_BATCHES_H_
#define FABTRACK_TESTS_CLUSTER_TRIAL_BATCHES_H_

#include <cstdint>
#include <string>

#include "fabtrack/v1/ingest.pb.h"
#include "tests/cluster/trial/history.h"

namespace fabtrack::faults {

// The batches of this source have 300 KB, which is more than one value of etcd may have.
inline constexpr const char* kBulkSource = "bulk";

// 2024-01-01, so that no event is in the future of a clock that was set back.
inline constexpr int64_t kFirstSecond = 1'704'067'200;

// Each changes the state of an entity. Some name a new entity, which changes the catalog, and some
// also have an event that is refused, which only the receipt remembers.
v1::Batch MakeBatch(const std::string& source, int64_t sequence);

// What must be true of that batch once it has this ack.
AckedWrite ExpectedOf(const std::string& source, const v1::Ack& ack);

}  // namespace fabtrack::faults

#endif  // FABTRACK_TESTS_CLUSTER_TRIAL_BATCHES_H_

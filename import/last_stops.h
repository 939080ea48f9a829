// Finds the entities that an import leaves down. A state lasts until the next, so a stop whose end
// was never written down would count as downtime from then until today.

#ifndef FABTRACK_IMPORT_LAST_STOPS_H_
#define FABTRACK_IMPORT_LAST_STOPS_H_

#include <cstdint>
#include <string>
#include <vector>

#include "absl/time/time.h"
#include "fabtrack/v1/event.pb.h"
#include "import/bad_rows.h"
#include "import/record.h"

namespace fabtrack::importing {

class LastStops {
 public:
  explicit LastStops(absl::Time now) : now_(now) {}

  // Takes the events of an import, in order of entity and then of time.
  void Add(const v1::Event& event, Origin origin);

  // Returns a warning for each of the first entities whose last state is down and began two weeks
  // ago or more, and one that counts the others. Call it once, after the last Add.
  std::vector<std::string> Finish(const BadRows& places);

 private:
  struct LastState {
    std::string entity;
    // It is empty if the state is only assumed, as after the end of a row.
    std::string state;
    int64_t seconds = 0;
    Origin origin;
  };

  absl::Duration AgeOf(const LastState& last) const;
  void FinishEntity();

  absl::Time now_;
  LastState last_;
  std::vector<LastState> shown_;
  int64_t count_ = 0;
};

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_LAST_STOPS_H_

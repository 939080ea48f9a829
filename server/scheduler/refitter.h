// Decides when the health model of a PM program should be fitted again. Models are fitted to lives,
// each of which runs from an entity's renewal to its next renewing PM or repair.

#ifndef FABTRACK_SERVER_SCHEDULER_REFITTER_H_
#define FABTRACK_SERVER_SCHEDULER_REFITTER_H_

#include <string>
#include <vector>

#include "server/scheduler/review_input.h"

namespace fabtrack::server {

// A fit is due once there are enough lives for a first one, when the sensor limits or the program's
// settings have changed, and when the number of lives has changed by a tenth. It is also due daily
// while there is neither a chain nor a wear model, the wear model has a recipe to learn, or the
// model is from a release that had only the chain. Not thread-safe.
class Refitter {
 public:
  // Returns the names of the programs to fit now, keeping at most 20 fits outstanding. A program is
  // named again after an hour if no new model has come.
  std::vector<std::string> Choose(const ReviewInput& input, const Rulebook& rulebook, Micros now);

 private:
  struct Request {
    int64_t version = 0;  // Of the model to replace.
    storage::ModelBasis basis;
    Micros time = kBeginningOfTime;
  };

  e10::NameMap<Request> requests_;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SCHEDULER_REFITTER_H_

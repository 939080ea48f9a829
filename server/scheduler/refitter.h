// Decides when a program's model is fitted again.

#ifndef FABTRACK_SERVER_SCHEDULER_REFITTER_H_
#define FABTRACK_SERVER_SCHEDULER_REFITTER_H_

#include <string>
#include <vector>

#include "server/scheduler/review_input.h"

namespace fabtrack::server {

// A fit is due once there are enough lives for a first one, when the limits or settings have
// changed, when the lives have grown by a tenth, and daily while too few of them have scores.
class Refitter {
 public:
  // The names of the programs to fit now. It asks again after an hour if no model has come.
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

// Joins the rows of one stop in which several classes of PM were done. A maintenance system writes
// a row for each work order, and as events of one instant only the last of them would count.

#ifndef FABTRACK_IMPORT_PM_JOINER_H_
#define FABTRACK_IMPORT_PM_JOINER_H_

#include <functional>
#include <optional>
#include <set>
#include <string>
#include <utility>

#include "fabtrack/v1/event.pb.h"
#include "import/record.h"

namespace fabtrack::importing {

// Takes records in the order of RecordSorter, and passes them on in that order. Rows that follow
// one another with one entity, start and state, and different PM classes, become the first of them.
// It then has all the classes, as in "monthly;weekly", and the latest end.
class PmJoiner {
 public:
  explicit PmJoiner(std::function<void(const Record&)> pass_on) : pass_on_(std::move(pass_on)) {}

  void Add(const Record& record);

  // Passes on the record that is held back, if there is one.
  void Flush();

 private:
  bool IsOfHeldStop(const Record& record, const v1::Event& event) const;

  std::function<void(const Record&)> pass_on_;
  std::optional<Record> held_;
  std::string held_bytes_;
  v1::Event held_event_;
  std::set<std::string> classes_;
};

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_PM_JOINER_H_

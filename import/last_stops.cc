#include "import/last_stops.h"

#include <cstddef>
#include <optional>

#include "absl/strings/str_cat.h"
#include "core/base/counted.h"
#include "core/e10/state.h"
#include "import/table/text.h"
#include "proto/support/time_text.h"

namespace fabtrack::importing {

void LastStops::Add(const v1::Event& event, Origin origin) {
  if (!event.has_state()) return;
  if (event.entity() != last_.entity) {
    FinishEntity();
    last_.entity = event.entity();
  }
  last_.state = event.state();
  if (event.fallback()) last_.state.clear();
  last_.seconds = event.time().seconds();
  last_.origin = origin;
}

absl::Duration LastStops::AgeOf(const LastState& last) const {
  return now_ - absl::FromUnixSeconds(last.seconds);
}

void LastStops::FinishEntity() {
  constexpr absl::Duration kLongStop = absl::Hours(14 * 24);
  constexpr size_t kShown = 10;
  if (last_.state.empty() || AgeOf(last_) < kLongStop) return;
  const std::optional<e10::StateCode> code = e10::ParseState(last_.state);
  if (!code || !e10::IsDown(code->basic)) return;
  ++count_;
  if (shown_.size() < kShown) shown_.push_back(last_);
}

std::vector<std::string> LastStops::Finish(const BadRows& places) {
  FinishEntity();
  std::vector<std::string> warnings;
  warnings.reserve(shown_.size() + 1);
  for (const LastState& last : shown_) {
    warnings.push_back(
        absl::StrCat(places.Place(last.origin), ": no row ends this ", Quote(last.state), " of ",
                     last.entity, ", so unless a later state is stored it has been down for ",
                     Counted(AgeOf(last) / absl::Hours(24), "day"), ", since ",
                     FormatRfc3339(absl::FromUnixSeconds(last.seconds)),
                     ". If it is up again, add the end of the stop or the state that followed"));
  }
  if (count_ > std::ssize(shown_)) {
    warnings.push_back(absl::StrCat("the last row of ", count_ - std::ssize(shown_),
                                    " more leaves each down for two weeks or longer"));
  }
  return warnings;
}

}  // namespace fabtrack::importing

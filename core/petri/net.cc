#include "core/petri/net.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/text.h"

namespace fabtrack::petri {

Arc::Arc(int to_place, Expression of_count)
    : place(to_place), fixed(Count(of_count.constant().value_or(-1))), count(std::move(of_count)) {}

int32_t Arc::Count(double value) {
  const double whole = std::round(value);
  return whole >= 0 && whole <= kMaxTokens && std::abs(value - whole) < 1e-9
             ? static_cast<int32_t>(whole)
             : -1;
}

Marking Net::InitialMarking() const {
  Marking marking;
  for (const Place& place : places) marking.push_back(place.tokens);
  return marking;
}

std::string Net::Describe(const Marking& marking) const {
  constexpr size_t kEnough = 600;
  std::string text;
  for (size_t i = 0; i < places.size(); ++i) {
    if (marking[i] == 0) continue;
    if (text.size() > kEnough) return absl::StrCat("{", text, ", ...}");
    absl::StrAppend(&text, text.empty() ? "" : ", ", places[i].name, ": ", marking[i]);
  }
  return absl::StrCat("{", text, "}");
}

absl::Status Faulty(const Net& net, const Transition& transition, const Marking& marking) {
  return absl::FailedPreconditionError(
      absl::StrCat("transition ", Quote(transition.name), " cannot be worked out in the marking ",
                   net.Describe(marking),
                   "; a rate or weight must be finite and not negative, and counts whole numbers "
                   "from 0 to a billion"));
}

absl::Status EndlessLoop(const Net& net, const Marking& marking) {
  return absl::FailedPreconditionError(
      "immediate transitions fire without end, so time stops; one marking on their way is " +
      net.Describe(marking));
}

absl::Status Deadlock(const Net& net, const Marking& marking) {
  return absl::FailedPreconditionError("the net deadlocks: nothing can fire in the marking " +
                                       net.Describe(marking));
}

absl::Status TooManyTokenCounts() {
  return absl::ResourceExhaustedError(absl::StrCat(
      "the distributions would list over ", kMaxTokenCounts,
      " numbers of tokens; ask for fewer places, or for measures such as prob(queue > 100)"));
}

}  // namespace fabtrack::petri

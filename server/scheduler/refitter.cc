#include "server/scheduler/refitter.h"

namespace fabtrack::server {
namespace {

bool IsFitDue(const ReviewInput::Group& group, health::Method pinned,
              const storage::Entry<storage::Model>* latest, Micros now) {
  if (latest == nullptr) return group.whole_lives >= health::kMinFailures;
  const storage::Model& model = latest->content;
  if (model.basis != group.basis) return true;
  // An earlier release made it, and the pinned method needs more than that has.
  if (!model.choice && pinned != health::Method::kNone && pinned != health::Method::kChain)
    return true;
  // An import of years of history would otherwise set off one fit after another.
  if (now - latest->received < kMinute) return false;
  const int64_t change = std::abs(group.whole_lives - model.whole_lives);
  if (change > 0 && 10 * change >= model.whole_lives) return true;
  const bool lacks_data =
      !model.choice || (!model.fit.chain && !model.wear.model) || group.has_unknown_recipe;
  return lacks_data && group.whole_lives >= health::kMinFailures && now - latest->received >= kDay;
}

}  // namespace

std::vector<std::string> Refitter::Choose(const ReviewInput& input, const Rulebook& rulebook,
                                          Micros now) {
  constexpr size_t kMaxAtOnce = 20;  // The queue must keep room for people's jobs.
  size_t awaited = 0;
  std::vector<std::pair<std::string, Request>> wanted;
  for (const auto& [program, group] : input.groups) {
    const auto* latest = rulebook.LatestModel(*program);
    if (!program->health || !IsFitDue(group, program->health->pinned, latest, now)) continue;
    const Request request = {latest == nullptr ? 0 : latest->content.version, group.basis, now};
    const Request& last = requests_[program->name];
    if (last.version == request.version && last.basis == request.basis && now - last.time < kHour) {
      ++awaited;
    } else {
      wanted.emplace_back(program->name, request);
    }
  }
  std::vector<std::string> chosen;
  for (const auto& [name, request] : wanted) {
    if (awaited + chosen.size() >= kMaxAtOnce) break;
    requests_[name] = request;
    chosen.push_back(name);
  }
  return chosen;
}

}  // namespace fabtrack::server

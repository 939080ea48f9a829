#include "core/reliability/records.h"

#include <utility>

#include "absl/algorithm/container.h"

namespace fabtrack::reliability {
namespace {

using enum e10::BasicState;

// With no limit, a long episode whose events keep bringing new keys would cost quadratic time.
constexpr size_t kMaxEpisodeLabels = 1'000;

// Fills in the reason and labels that `known` lacks from `more`. Hosts give a reason once, in
// whichever substate they learn it, and it holds for the whole episode.
void Learn(const e10::Notes& more, e10::Notes& known) {
  if (more.empty() || more == known) return;
  if (known.empty()) {
    known = more;
    return;
  }
  const bool has_reason = !known->reason.empty() || more->reason.empty();
  if (has_reason && known->labels.size() >= kMaxEpisodeLabels) return;
  e10::Notes::Text text = *known;
  if (text.reason.empty()) text.reason = more->reason;
  for (const auto& label : more->labels) {
    if (text.labels.size() < kMaxEpisodeLabels) text.labels.insert(label);
  }
  known = e10::Notes(std::move(text));
}

}  // namespace

Recorder::Recorder(e10::PartId part, Period period, const e10::ToolState& state, Sinks sinks)
    : part_(part),
      period_(period),
      sinks_(std::move(sinks)),
      accrued_until_(period.from),
      state_(state.parts[part].condition.state) {
  for (const e10::PartState& each : state.parts) {
    e10::Notes& notes =
        episode_notes_.emplace_back(each.episode ? each.episode->notes : e10::Notes());
    if (each.episode) Learn(each.condition.state.notes, notes);
  }
}

void Recorder::OnChange(e10::PartId part, Micros time, const e10::Condition& before,
                        const e10::Condition& after) {
  Accrue(time);
  const e10::BasicState from = before.state.code.basic;
  const e10::BasicState to = after.state.code.basic;
  if (from != to) episode_notes_[part] = {};
  if (IsDown(to)) Learn(after.state.notes, episode_notes_[part]);
  if (part != part_) return;

  state_ = after.state;
  if (outage_start_ && !IsDown(to)) {
    sinks_.outage({time - *outage_start_});
    outage_start_.reset();
  }
  if (time >= period_.to) return;
  if (IsDown(to) && !IsDown(from)) outage_start_ = time;
  if (to == kUdt && from != kUdt) failure_ = FailureRecord{.exposure = exposure_};
}

void Recorder::OnEpisodeEnd(e10::PartId part, const e10::Episode& episode) {
  if (part == part_ && failure_) EmitFailure(episode, episode.period.to);
}

void Recorder::OnCycles(e10::PartId part, Micros time, int64_t count, e10::BasicState state) {
  if (part != part_ || !IsUp(state)) return;
  Exposures gained;
  gained[Exposure::kUptimeCycles] = count;
  if (state == kPrd) gained[Exposure::kProductiveCycles] = count;
  AddExposure({time, time}, gained);
}

Exposures Recorder::EndPeriod() {
  Accrue(period_.to);
  return exposure_;
}

void Recorder::Finish(Micros now, const e10::ToolState& state) {
  if (const auto& episode = state.parts[part_].episode; episode && failure_) {
    EmitFailure(*episode, now);
  }
  if (outage_start_) sinks_.outage({now - *outage_start_, /*open=*/true});
}

void Recorder::Accrue(Micros until) {
  const Micros elapsed = until - std::exchange(accrued_until_, until);
  if (IsUp(state_.code.basic)) {
    Exposures gained;
    gained[Exposure::kUptime] = elapsed;
    if (state_.code.basic == kPrd) gained[Exposure::kProductiveTime] = elapsed;
    AddExposure({until - elapsed, until}, gained);
  }
  if (!failure_ || elapsed == 0) return;

  failure_->time_by_substate[e10::CodeOf(state_.code.substate()).digit] += elapsed;
  const e10::PartSet culprits = state_.cause.empty() ? e10::PartSet{part_} : state_.cause;
  auto& shares = failure_->shares;
  for (const e10::PartId culprit : culprits) {
    auto* share =
        absl::c_find_if(shares, [&](const auto& each) { return each.culprit == culprit; });
    if (share == shares.end()) {
      share =
          &shares.emplace_back(FailureRecord::Share{.culprit = culprit, .since = until - elapsed});
    }
    share->hours += ToHours(elapsed) / static_cast<double>(culprits.size());
    Learn(episode_notes_[culprit], share->notes);
  }
}

void Recorder::AddExposure(Period span, const Exposures& gained) {
  exposure_ += gained;
  if (sinks_.use && span.from < period_.to) sinks_.use(span, gained);
}

void Recorder::EmitFailure(const e10::Episode& episode, Micros until) {
  Accrue(until);
  FailureRecord record = std::exchange(failure_, std::nullopt).value();
  record.episode = episode;
  record.length = until - episode.period.from;
  // A derived entity has notes of its own only from an amendment, which outranks its culprits'.
  for (FailureRecord::Share& share : record.shares) {
    e10::Notes notes = episode.notes;
    Learn(share.notes, notes);
    share.notes = std::move(notes);
  }
  sinks_.failure(record);
}

}  // namespace fabtrack::reliability

#include "storage/failures.h"

#include <algorithm>
#include <utility>

#include "absl/algorithm/container.h"
#include "core/base/status_macros.h"
#include "storage/replay.h"

namespace fabtrack::storage {
namespace {

// The recorder lists the culprits of one instant by their numbers, which depend on the order in
// which their names arrived. The failure's reason and labels follow that list, so this puts them in
// the order of the tool's definition instead.
reliability::FailureRecord WithCulpritsInOrder(reliability::FailureRecord record,
                                               const e10::Tool& tool) {
  const auto place_of = [&](const reliability::FailureRecord::Share& share) {
    const auto& modules = tool.LayoutAt(share.since).definition.modules;
    const absl::string_view name = tool.names[share.culprit];
    const absl::string_view own_name = name.substr(name.find('/') + 1);
    const auto is_it = [&](const auto& module) { return e10::NameEqual()(module.name, own_name); };
    return absl::c_find_if(modules, is_it) - modules.begin();
  };
  absl::c_sort(record.shares, [&](const auto& a, const auto& b) {
    return a.since != b.since ? a.since < b.since : place_of(a) < place_of(b);
  });
  return record;
}

// Sums what the recorder is told.
class RecordingTally : public e10::Tally {
 public:
  RecordingTally(const e10::Tool& tool, Micros start, reliability::Recorder& recorder)
      : Tally(tool, start), recorder_(&recorder) {}

  void OnChange(e10::PartId part, Micros time, const e10::Condition& before,
                const e10::Condition& after) override {
    Tally::OnChange(part, time, before, after);
    recorder_->OnChange(part, time, before, after);
  }

  void OnEpisodeEnd(e10::PartId part, const e10::Episode& episode) override {
    Tally::OnEpisodeEnd(part, episode);
    recorder_->OnEpisodeEnd(part, episode);
  }

  void OnCycles(e10::PartId part, Micros time, int64_t count, e10::BasicState state) override {
    Tally::OnCycles(part, time, count, state);
    recorder_->OnCycles(part, time, count, state);
  }

 private:
  reliability::Recorder* recorder_;
};

void CountOpenEpisodes(const e10::Tool& tool, const e10::ToolState& state, int sign,
                       e10::ToolTotals& totals) {
  for (size_t part = 0; part < state.parts.size(); ++part) {
    if (const auto& open = state.parts[part].episode) {
      e10::CountEpisode(tool, static_cast<e10::PartId>(part), *open, sign, totals);
    }
  }
}

}  // namespace

absl::StatusOr<reliability::Exposures> ReadFailures(Connection& connection, const e10::Tool& tool,
                                                    e10::PartId part, Period period, Micros now,
                                                    reliability::Recorder::Sinks sinks,
                                                    absl::FunctionRef<bool()> enough,
                                                    e10::ToolTotals& totals) {
  if (period.empty()) return reliability::Exposures();
  ASSIGN_OR_RETURN(Replay replay, Replay::FromPageOf(connection, tool, period.from));
  RETURN_IF_ERROR(replay.SkipTo(period.from));
  sinks.failure = [&tool,
                   sink = std::move(sinks.failure)](const reliability::FailureRecord& record) {
    if (record.shares.size() <= 1) return sink(record);
    sink(WithCulpritsInOrder(record, tool));
  };
  reliability::Recorder recorder(part, period, replay.state(), std::move(sinks));
  RecordingTally tally(tool, period.from, recorder);
  CountOpenEpisodes(tool, replay.state(), -1, totals);
  Micros reached = period.from;
  const auto advance_toward = [&](Micros end, e10::Observer& observer) {
    reached = std::min(end, replay.page().to);
    return replay.AdvanceTo(reached, observer);
  };
  while (reached < period.to) {
    if (enough()) return reliability::Exposures();
    RETURN_IF_ERROR(advance_toward(period.to, tally));
  }
  e10::Accumulate(tally.Until(period.to, replay.state()), +1, totals);
  CountOpenEpisodes(tool, replay.state(), +1, totals);
  const reliability::Exposures exposure = recorder.EndPeriod();
  while (reached < now && recorder.following()) RETURN_IF_ERROR(advance_toward(now, recorder));
  recorder.Finish(now, replay.state());
  return exposure;
}

}  // namespace fabtrack::storage

#include "tests/property/model/own_state.h"

#include <algorithm>
#include <utility>

namespace fabtrack::model {
namespace {

// The rival values for one entity and instant.
template <class Value>
class Contest {
 public:
  void Add(const Value& value, const Batch& batch) { entries_.push_back({value, &batch}); }

  // The last value of the last batch that was no resend.
  std::optional<Value> Winner() const {
    std::optional<Value> winner;
    for (auto entry = entries_.begin(); entry != entries_.end(); ++entry) {
      const bool last_of_batch = entry + 1 == entries_.end() || entry[1].batch != entry->batch;
      const bool heard_before = std::any_of(entries_.begin(), entry, [&](const Entry& earlier) {
        return earlier.batch != entry->batch && earlier.value == entry->value;
      });
      if (last_of_batch && (entry->batch->sequence != 0 || !heard_before)) winner = entry->value;
    }
    return winner;
  }

 private:
  struct Entry {
    Value value;
    const Batch* batch;
  };

  std::vector<Entry> entries_;
};

struct Contests {
  Contest<HostState> state;
  Contest<HostState> fallback;
  Contest<AutomationState> automation;
  std::map<std::string, Contest<int64_t>> cycles_by_unit;
};

std::string CodeOf(Automation automation) {
  switch (automation) {
    case Automation::kBusyProcessing:
    case Automation::kBusySupporting:
    case Automation::kSetupLoading:
    case Automation::kExecuting:
      return "1000";
    case Automation::kBusyMaintaining:
      return "4300";
    default:
      return "2000";
  }
}

bool Holds(const std::string& state) {
  return state[0] == kEng || IsDown(state[0]) || state[0] == kNst;
}

void Enter(const Event& event, const Batch& batch, Contests& contests) {
  if (!event.state.empty()) {
    const HostState host = {event.state == "OPT" ? "2000" : event.state, event.notes,
                            event.attempted};
    (event.fallback ? contests.fallback : contests.state).Add(host, batch);
  }
  if (event.automation) {
    // Why a tool is held does not explain what it does after its release.
    const Stay stay = {CodeOf(*event.automation), Holds(event.state) ? Notes() : event.notes};
    contests.automation.Add({stay, event.automation == Automation::kBlocked}, batch);
  }
  if (event.cycles) contests.cycles_by_unit[event.unit].Add(*event.cycles, batch);
}

}  // namespace

std::map<std::string, std::map<Micros, Said>> Settle(const std::vector<Batch>& batches) {
  std::map<std::pair<std::string, Micros>, Contests> all;
  for (const Batch& batch : batches) {
    for (const Event& event : batch.events) Enter(event, batch, all[{event.entity, event.time}]);
  }
  std::map<std::string, std::map<Micros, Said>> settled;
  for (const auto& [key, contests] : all) {
    Said& said = settled[key.first][key.second];
    said.host = contests.state.Winner();
    if (!said.host) said.host = contests.fallback.Winner();
    said.automation = contests.automation.Winner();
    for (const auto& [unit, counts] : contests.cycles_by_unit) said.cycles += *counts.Winner();
  }
  return settled;
}

void OwnState::Hear(const Said& said) {
  if (said.host) HearHost(*said.host);
  if (said.automation) {
    automation_ = said.automation->stay;
    if (!held_) stay_ = automation_;
  }
}

void OwnState::HearHost(const HostState& host) {
  if (host.state == "UNTRACKED") {
    *this = OwnState();
    return;
  }
  const bool release = host.state == "0000";
  const bool automated = automation_.basic() != kUntracked;
  told_ = {.code = release ? "2000" : host.state, .notes = host.notes};
  if (release && automated) {
    stay_ = automation_;
  } else if (!release || held_ || stay_.basic() == kUntracked) {
    const bool resumes = held_ && told_.basic() == kSby && automated && automation_.basic() != kSby;
    stay_ = resumes ? automation_ : told_;
  }
  held_ = Holds(host.state);
}

}  // namespace fabtrack::model

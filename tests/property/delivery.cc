#include "tests/property/delivery.h"

#include <algorithm>
#include <map>
#include <utility>

namespace fabtrack::model {
namespace {

// Keeps corrections in order, since later ones outrank earlier ones.
class CorrectionQueue {
 public:
  CorrectionQueue(const std::vector<Correction>& corrections, DaemonUnderTest& daemon)
      : waiting_(corrections.rbegin(), corrections.rend()), daemon_(daemon) {}

  void TryNext() {
    RevokeLast();
    if (waiting_.empty()) return;
    const std::optional<int64_t> id = daemon_.Amend(waiting_.back().amendment);
    if (!id) return;
    if (waiting_.back().revoked) to_revoke_ = *id;
    accepted_.push_back(waiting_.back());
    waiting_.pop_back();
  }

  // Gives each one that is left a last try. Returns all that were ever accepted.
  std::vector<Correction> Finish(const std::function<void()>& after_step) {
    while (!waiting_.empty()) {
      const size_t before = waiting_.size();
      TryNext();
      if (waiting_.size() == before) waiting_.pop_back();
      after_step();
    }
    RevokeLast();
    return accepted_;
  }

 private:
  void RevokeLast() {
    if (to_revoke_ != 0) daemon_.Revoke(std::exchange(to_revoke_, 0));
  }

  std::vector<Correction> waiting_;  // The next is at the back.
  std::vector<Correction> accepted_;
  int64_t to_revoke_ = 0;
  DaemonUnderTest& daemon_;
};

std::vector<Event> Disorder(std::vector<Event> events, Random& random) {
  if (random.Percent(25)) {
    random.Shuffle(events);
  } else if (random.Percent(20)) {
    std::ranges::reverse(events);
  } else if (random.Percent(25)) {
    std::ranges::stable_sort(events, {}, &Event::entity);
  } else {
    // As in a fab: most are on time, and a few come much later.
    std::multimap<int64_t, Event> by_arrival;
    const int64_t one_in = random.Pick(std::vector{10, 100, 1'000});
    for (int64_t i = 0; i < std::ssize(events); ++i) {
      const int64_t delay = random.Below(one_in) == 0 ? random.Below(std::ssize(events)) : 0;
      by_arrival.emplace(i + delay, events[i]);
    }
    events.clear();
    for (const auto& [arrival, event] : by_arrival) events.push_back(event);
  }
  return events;
}

std::vector<Batch> MakeBatches(const std::vector<Event>& events, Random& random) {
  std::vector<Batch> batches;
  std::map<std::string, int64_t> sequences;
  const auto add = [&](Batch batch) {
    if (random.Percent(50)) {
      batch.source = random.Pick({"host", "importer"});
      batch.sequence = ++sequences[batch.source];
    }
    batches.push_back(std::move(batch));
  };
  for (auto next = events.begin(); next != events.end();) {
    const int64_t most = random.Percent(50) ? 3 : 1 + std::ssize(events) / 8;
    const auto end = next + std::min(random.Between(1, most), events.end() - next);
    add({.events = {std::exchange(next, end), end}});
    if (random.Percent(20)) batches.push_back(random.Pick(batches));
    if (random.Percent(20)) {
      // The same events come again by another way, in another order and not all of them.
      Batch again{.events = random.Pick(batches).events};
      random.Shuffle(again.events);
      again.events.resize(random.Between(1, std::ssize(again.events)));
      add(std::move(again));
    }
  }
  return batches;
}

}  // namespace

std::vector<Correction> DeliverCleanly(const Scenario& scenario, DaemonUnderTest& daemon) {
  for (const Definition& definition : scenario.definitions) daemon.Apply(definition);
  for (auto next = scenario.events.begin(); next != scenario.events.end();) {
    const auto end = next + std::min<int64_t>(1'000, scenario.events.end() - next);
    daemon.Send({.events = {std::exchange(next, end), end}});
  }
  return CorrectionQueue(scenario.corrections, daemon).Finish([] {});
}

void DeliverRoughly(const Scenario& scenario, PlantArrives plant, Random& random,
                    DaemonUnderTest& daemon, const std::function<void()>& after_step) {
  const auto step_done = [&] {
    // Without a read, the projector may take many requests in one go and have nothing to repair.
    if (random.Percent(70)) daemon.CatchUp();
    if (random.Percent(5)) daemon.Restart();
    after_step();
  };
  // A definition is for all time only if it is its tool's first.
  std::vector<Definition> definitions = scenario.definitions;
  random.Shuffle(definitions);
  std::ranges::stable_partition(definitions,
                                [](const Definition& each) { return each.from == kAlways; });
  auto next_definition = definitions.begin();
  const auto apply_while = [&](int chance) {
    while (next_definition != definitions.end() && random.Percent(chance)) {
      daemon.Apply(*next_definition++);
      step_done();
    }
  };

  CorrectionQueue corrections(scenario.corrections, daemon);
  if (plant == PlantArrives::kFirst) apply_while(100);
  for (const Batch& batch : MakeBatches(Disorder(scenario.events, random), random)) {
    daemon.Send(batch);
    step_done();
    if (plant == PlantArrives::kInBetween) apply_while(15);
    if (random.Percent(20)) {
      corrections.TryNext();
      step_done();
    }
  }
  apply_while(100);
  corrections.Finish(step_done);
}

}  // namespace fabtrack::model

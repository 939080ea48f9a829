#include "core/e10/timeline.h"

#include <algorithm>
#include <iterator>
#include <string_view>
#include <tuple>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_set.h"
#include "absl/hash/hash.h"

namespace fabtrack::e10 {
namespace {

// Inputs with the same key compete: only one of them takes effect.
auto RivalryKey(const Input& input) {
  const auto* cycles = std::get_if<CycleReport>(&input.what);
  return std::tuple(input.what.index(), input.part,
                    cycles == nullptr ? std::string_view() : cycles->unit);
}

// The order of a timeline. Inputs that it leaves equal share a slot, and stay in order of receipt.
// A fallback state comes before the real ones, so that any of them outranks it.
bool SlotLess(const Input& a, const Input& b) {
  if (a.time != b.time) return a.time < b.time;
  const auto key = [](const Input& input) {
    const auto* state = std::get_if<StateReport>(&input.what);
    return std::pair(RivalryKey(input), state == nullptr || !state->fallback);
  };
  return key(a) < key(b);
}

size_t HashOf(const Notes& notes) {
  return absl::HashOf(notes->reason, notes->pm_class, notes->labels);
}

// Hash and compare reports by what they say.
struct ContentHash {
  size_t operator()(const Input* input) const {
    if (const auto* state = std::get_if<StateReport>(&input->what)) {
      return absl::HashOf(state->code.basic, state->code.digit, state->code.refinement,
                          HashOf(state->notes));
    }
    if (const auto* cycles = std::get_if<CycleReport>(&input->what)) {
      return absl::HashOf(cycles->count);
    }
    const auto& automation = std::get<AutomationReport>(input->what);
    return absl::HashOf(automation.code.basic, automation.code.digit, automation.code.refinement,
                        HashOf(automation.notes));
  }
};

struct ContentEqual {
  bool operator()(const Input* a, const Input* b) const { return a->what == b->what; }
};

// Returns the last place in `slot` of an input that is of the same batch as `slot[first]`, and is
// not withdrawn.
size_t LastOfBatch(absl::Span<const Input> slot, size_t first) {
  size_t last = first;
  for (size_t i = first; i < slot.size() && slot[i].revision == slot[first].revision; ++i) {
    if (!slot[i].withdrawn) last = i;
  }
  return last;
}

// Judges the inputs of one slot from `slot[first_new]` on. Of each batch only the last can count,
// and not even that if the slot has had it before and the batch may be a resend.
void JudgeSlot(absl::Span<Input> slot, size_t first_new) {
  for (Input& input : slot.subspan(first_new)) {
    input.superseded = input.withdrawn;
    input.repeated = false;
  }
  if (slot.size() == 1 || !slot.front().IsReport()) return;

  absl::flat_hash_set<const Input*, ContentHash, ContentEqual> received;
  for (const Input& input : slot.first(first_new)) {
    if (!input.withdrawn) received.insert(&input);
  }
  size_t last = 0;
  for (size_t i = first_new; i < slot.size(); ++i) {
    Input& input = slot[i];
    if (input.withdrawn) continue;
    if (last <= i) last = LastOfBatch(slot, i);
    const bool said_by_last = i != last && input.what == slot[last].what;
    input.repeated = said_by_last || (!received.insert(&input).second && !input.sequenced);
    input.superseded = input.repeated || i != last;
  }
}

// `rivals` are the arrivals of one slot, and `judged` their inputs.
void SetFates(absl::Span<const Input> judged, absl::Span<Arrival> rivals) {
  using enum Arrival::Fate;
  for (size_t i = 0; i < rivals.size(); ++i) {
    const Input& input = judged[i];
    rivals[i].fate = input.repeated ? kRepeated : input.superseded ? kTied : kKept;
  }
  // A repeat that ends a batch still settles the batch's ties.
  const auto is_tied = [](const Arrival& arrival) { return arrival.fate == kTied; };
  if (absl::c_any_of(rivals, is_tied) && judged.back().repeated) rivals.back().fate = kKept;
}

}  // namespace

void AddArrivals(Event event, const Arrival& common, std::vector<Arrival>& arrivals) {
  const auto add = [&](auto& report) {
    if (!report) return;
    Input& input = arrivals.emplace_back(common).input;
    input.time = event.time;
    input.what = *std::move(report);
  };
  std::optional<CycleReport> heartbeat;
  if (event.heartbeat) heartbeat = {.unit = std::string(kHeartbeatUnit)};
  add(heartbeat);
  add(event.cycles);
  add(event.state);
  add(event.automation);
}

void SortArrivals(std::vector<Arrival>& arrivals) {
  // Sorting keys and then moving each arrival once is much faster than sorting the arrivals.
  struct Key {
    Micros time;
    Arrival* arrival;
  };
  std::vector<Key> keys;
  keys.reserve(arrivals.size());
  for (Arrival& arrival : arrivals) keys.push_back({arrival.input.time, &arrival});
  const auto less = [](const Key& a, const Key& b) {
    return a.time != b.time ? a.time < b.time : SlotLess(a.arrival->input, b.arrival->input);
  };
  if (std::is_sorted(keys.begin(), keys.end(), less)) return;
  std::stable_sort(keys.begin(), keys.end(), less);
  std::vector<Arrival> sorted;
  sorted.reserve(arrivals.size());
  for (const Key& key : keys) sorted.push_back(std::move(*key.arrival));
  arrivals = std::move(sorted);
}

absl::Span<Arrival> TakeArrivalsBefore(Micros time, absl::Span<Arrival>& arrivals) {
  size_t count = 0;
  while (count < arrivals.size() && arrivals[count].input.time < time) ++count;
  const absl::Span<Arrival> taken = arrivals.first(count);
  arrivals.remove_prefix(count);
  return taken;
}

std::vector<Input> MergeKeepingRepeats(std::vector<Input> inputs, absl::Span<Arrival> arrivals) {
  std::vector<Input> merged;
  merged.reserve(inputs.size() + arrivals.size());
  auto stored = inputs.begin();
  while (!arrivals.empty()) {
    const Input& first = arrivals.front().input;
    while (stored != inputs.end() && !SlotLess(first, *stored)) {
      merged.push_back(std::move(*stored++));
    }
    const size_t first_new = merged.size();
    size_t slot = first_new;
    while (slot > 0 && !SlotLess(merged[slot - 1], first)) --slot;
    size_t count = 1;
    while (count < arrivals.size() && !SlotLess(first, arrivals[count].input)) ++count;
    for (Arrival& rival : arrivals.first(count)) {
      merged.emplace_back(std::move(rival.input)).sequenced = rival.sequenced;
    }
    JudgeSlot(absl::MakeSpan(merged).subspan(slot), first_new - slot);
    SetFates(absl::MakeSpan(merged).subspan(first_new), arrivals.first(count));
    arrivals.remove_prefix(count);
  }
  std::move(stored, inputs.end(), std::back_inserter(merged));
  return merged;
}

std::vector<Input> Merge(std::vector<Input> inputs, absl::Span<Arrival> arrivals) {
  std::vector<Input> merged = MergeKeepingRepeats(std::move(inputs), arrivals);
  std::erase_if(merged, [](const Input& input) { return input.repeated; });
  return merged;
}

void SortTimeline(std::vector<Input>& inputs) {
  const auto less = [](const Input& a, const Input& b) {
    return SlotLess(a, b) || (!SlotLess(b, a) && a.revision < b.revision);
  };
  if (!absl::c_is_sorted(inputs, less)) absl::c_stable_sort(inputs, less);
}

void JudgeTies(absl::Span<Input> inputs) {
  while (!inputs.empty()) {
    size_t count = 1;
    while (count < inputs.size() && !SlotLess(inputs.front(), inputs[count])) ++count;
    JudgeSlot(inputs.first(count), 0);
    inputs.remove_prefix(count);
  }
}

bool AreRivals(const Input& a, const Input& b) {
  return a.time == b.time && RivalryKey(a) == RivalryKey(b);
}

bool TakesEffect(absl::Span<const Input> instant, size_t i) {
  const Input& input = instant[i];
  if (input.superseded) return false;
  if (!input.IsReport() && !std::holds_alternative<Redefinition>(input.what)) return true;
  for (const Input& later : instant.subspan(i + 1)) {
    if (RivalryKey(later) != RivalryKey(input)) break;
    if (!later.superseded) return false;
  }
  return true;
}

absl::Span<const Input> TakeInstant(absl::Span<const Input>& inputs) {
  size_t count = 1;
  while (count < inputs.size() && inputs[count].time == inputs.front().time) ++count;
  const absl::Span<const Input> instant = inputs.first(count);
  inputs.remove_prefix(count);
  return instant;
}

}  // namespace fabtrack::e10

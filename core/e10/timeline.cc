#include "core/e10/timeline.h"

#include <algorithm>
#include <iterator>
#include <string_view>
#include <tuple>
#include <utility>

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

// Appends `rivals`, which are the arrivals that one batch has for one slot, and sets their fates.
// The inputs that the slot has already start at `merged[slot]`.
void MergeRivals(absl::Span<Arrival> rivals, size_t slot, std::vector<Input>& merged) {
  using Fate = Arrival::Fate;
  const auto was_received = [&](const Arrival& arrival) {
    return !arrival.sequenced && arrival.input.IsReport() &&
           std::any_of(merged.begin() + static_cast<ptrdiff_t>(slot), merged.end(),
                       [&](const Input& input) { return input.what == arrival.input.what; });
  };
  Arrival& last = rivals.back();
  bool tied = false;
  for (Arrival& loser : rivals.first(rivals.size() - 1)) {
    if (loser.input.what == last.input.what || was_received(loser)) {
      loser.fate = Fate::kRepeated;
      continue;
    }
    tied = true;
    loser.fate = Fate::kTied;
    loser.input.superseded = true;
    merged.push_back(std::move(loser.input));
  }
  if (!was_received(last)) {
    merged.push_back(std::move(last.input));
  } else if (!tied) {
    last.fate = Fate::kRepeated;
  }
}

}  // namespace

void AddArrivals(Event event, const Arrival& common, std::vector<Arrival>& arrivals) {
  const auto add = [&](auto& report) {
    if (!report) return;
    Input& input = arrivals.emplace_back(common).input;
    input.time = event.time;
    input.what = *std::move(report);
  };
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

std::vector<Input> Merge(std::vector<Input> inputs, absl::Span<Arrival> arrivals) {
  std::vector<Input> merged;
  merged.reserve(inputs.size() + arrivals.size());
  auto stored = inputs.begin();
  while (!arrivals.empty()) {
    const Input& first = arrivals.front().input;
    while (stored != inputs.end() && !SlotLess(first, *stored)) {
      merged.push_back(std::move(*stored++));
    }
    size_t slot = merged.size();
    while (slot > 0 && !SlotLess(merged[slot - 1], first)) --slot;
    size_t rivals = 1;
    while (rivals < arrivals.size() && arrivals[rivals].input.revision == first.revision &&
           !SlotLess(first, arrivals[rivals].input)) {
      ++rivals;
    }
    MergeRivals(arrivals.first(rivals), slot, merged);
    arrivals.remove_prefix(rivals);
  }
  std::move(stored, inputs.end(), std::back_inserter(merged));
  return merged;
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

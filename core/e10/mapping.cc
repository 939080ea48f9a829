#include "core/e10/mapping.h"

#include <optional>

#include "absl/algorithm/container.h"

namespace fabtrack::e10 {
namespace {

using enum BasicState;

// A set of basic states.
class States {
 public:
  template <typename... State>
  constexpr explicit States(State... states) : bits_((0U | ... | Bit(states))) {}

  void Add(BasicState state) { bits_ |= Bit(state); }
  bool Has(BasicState state) const { return (bits_ & Bit(state)) != 0; }
  bool Within(States others) const { return (bits_ & ~others.bits_) == 0; }
  bool empty() const { return bits_ == 0; }

 private:
  static constexpr unsigned Bit(BasicState state) { return 1U << static_cast<unsigned>(state); }

  unsigned bits_;
};

States StatesOf(const PartSet& modules, ModuleCodes codes) {
  States states;
  for (const PartId module : modules) states.Add(codes[module].basic);
  return states;
}

bool IsDelay(StateCode code) {
  return code.digit == kSupplierDelayDigit || code.digit == kNonsupplierDelayDigit;
}

}  // namespace

BasicState MapProcessSet(const ProcessSet& set, Schedule schedule, ModuleCodes codes) {
  const auto a_step_is_blocked_by = [&](auto... states) {
    return absl::c_any_of(set.steps, [&](const PartSet& alternatives) {
      return StatesOf(alternatives, codes).Within(States(states...));
    });
  };
  if (schedule == Schedule::kNonscheduled) return kNst;
  if (schedule == Schedule::kUntold && a_step_is_blocked_by(kNst)) return kNst;
  if (StatesOf(set.processing_modules, codes).Has(kPrd)) return kPrd;
  if (a_step_is_blocked_by(kUdt)) return kUdt;
  if (a_step_is_blocked_by(kSdt)) return kSdt;
  if (a_step_is_blocked_by(kSdt, kUdt)) return kUdt;
  if (StatesOf(set.modules, codes).Has(kEng)) return kEng;
  return kSby;
}

BasicState MapClusterTool(absl::Span<const BasicState> process_sets) {
  States scheduled;
  for (const BasicState state : process_sets) {
    if (state != kNst) scheduled.Add(state);
  }
  if (scheduled.empty()) return kNst;
  if (scheduled.Has(kPrd)) return kPrd;
  if (scheduled.Within(States(kSdt))) return kSdt;
  if (scheduled.Within(States(kSdt, kUdt))) return kUdt;
  if (scheduled.Has(kEng)) return kEng;
  return kSby;
}

void AddCulprits(const ProcessSet& set, ModuleCodes codes, PartSet& culprits) {
  for (const PartSet& alternatives : set.steps) {
    if (!StatesOf(alternatives, codes).Within(States(kSdt, kUdt))) continue;
    for (const PartId module : alternatives) Insert(culprits, module);
  }
}

StateCode MapDownSubstate(BasicState down, const PartSet& modules, const PartSet& culprits,
                          ModuleCodes codes) {
  const auto all_that_are_down = [&](auto holds) {
    return absl::c_all_of(modules, [&](PartId module) {
      return codes[module].basic != down || holds(codes[module]);
    });
  };
  if (all_that_are_down([](StateCode code) { return code.digit == kSupplierDelayDigit; })) {
    return {down, kSupplierDelayDigit};
  }
  if (all_that_are_down(IsDelay)) return {down, kNonsupplierDelayDigit};

  std::optional<Substate> shared;
  for (const PartId culprit : culprits) {
    const StateCode code = codes[culprit];
    if (code.basic != down || IsDelay(code)) continue;
    if (shared && shared != code.substate()) return {down, kUnspecifiedDigit};
    shared = code.substate();
  }
  return shared ? CodeOf(*shared) : StateCode{down, kUnspecifiedDigit};
}

}  // namespace fabtrack::e10

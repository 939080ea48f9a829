#include "core/e10/tool_mapper.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "absl/algorithm/container.h"

namespace fabtrack::e10 {
namespace {

using enum BasicState;

void CountMember(StateCode code, MemberCounts& counts) {
  if (!IsDown(code.basic)) return;
  ++counts.down;
  if (code.basic == kUdt) ++counts.failed;
  if (code.substate() == Substate::kPreventiveMaintenance) ++counts.in_pm;
  if (code.substate() == Substate::kEquipmentRepair) ++counts.in_equipment_repair;
  if (code.substate() == Substate::kNonequipmentRepair) ++counts.in_nonequipment_repair;
}

// The notes of the state that is amended stay as long as they are about the same basic state.
// With `keep_basic`, it passes over the amendments that would change the basic state.
void Amend(const std::vector<AmendmentStart>& amendments, bool keep_basic, EntityState& state) {
  const std::string* reason = nullptr;  // Copying notes is costly, so it is done only for the last.
  for (const AmendmentStart& amendment : amendments) {
    if (amendment.code && amendment.code->basic != state.code.basic) {
      if (keep_basic) continue;
      state.notes = {};
      reason = nullptr;
    }
    state.code = amendment.code.value_or(state.code);
    if (amendment.reason && state.code.tracked()) reason = &*amendment.reason;
  }
  if (reason == nullptr) return;
  Notes::Text text = *state.notes;
  text.reason = *reason;
  state.notes = Notes(std::move(text));
}

FailureKind KindOfFailure(BasicState came_from, BasicState attempted) {
  if (came_from == kPrd || attempted == kPrd) return FailureKind::kProductive;
  return IsUp(came_from) || IsUp(attempted) ? FailureKind::kUptime : FailureKind::kNeither;
}

void Absorb(const EntityState& state, ModuleCodes codes, Episode& episode) {
  const Substate substate = state.code.substate();
  episode.has_pm |= substate == Substate::kPreventiveMaintenance;
  episode.has_equipment_repair |= substate == Substate::kEquipmentRepair;
  episode.has_nonequipment_repair |= substate == Substate::kNonequipmentRepair;
  for (const PartId culprit : state.cause) {
    episode.has_equipment_repair |= codes[culprit].substate() == Substate::kEquipmentRepair;
    Insert(episode.culprits, culprit);
  }
  if (episode.notes.empty() || (episode.notes->reason.empty() && !state.notes->reason.empty())) {
    episode.notes = state.notes;
  }
}

// Whether the entity is in the state `code` of uptime, with nothing else in its condition.
bool IsPlainlyIn(StateCode code, const PartState& part) {
  const Condition& condition = part.condition;
  return IsUp(code.basic) && condition.state.code == code && condition.members.down == 0 &&
         condition.state.notes.empty() && !condition.blocked && !condition.unseen &&
         part.known_causes.empty();
}

}  // namespace

ToolMapper::ToolMapper(const Tool& tool, ToolState state)
    : tool_(&tool),
      layout_(&tool.LayoutOf(state.definition)),
      state_(std::move(state)),
      attempted_(tool.names.size(), kUntracked) {
  state_.parts.resize(tool.names.size());
  codes_.reserve(state_.parts.size());
  for (const PartState& part : state_.parts) codes_.push_back(part.condition.state.code);
}

void ToolMapper::Apply(absl::Span<const Input> inputs, Observer& observer) {
  observer_ = &observer;
  while (!inputs.empty()) ApplyInstant(TakeInstant(inputs));
  observer_ = nullptr;
}

// All inputs are recorded before anything is mapped, so that no state of zero length appears.
void ToolMapper::ApplyInstant(absl::Span<const Input> instant) {
  now_ = instant.front().time;
  for (size_t i = 0; i < instant.size(); ++i) {
    if (TakesEffect(instant, i)) Record(instant[i]);
  }
  if (touched_.empty()) return;
  for (const PartId part : touched_) {
    if (!IsDerived(layout_->RoleOf(part))) SettleDirect(part);
  }
  if (!layout_->modules.empty()) SettleCluster();
  for (const PartId part : touched_) attempted_[part] = kUntracked;
  touched_.clear();
}

void ToolMapper::Record(const Input& input) {
  if (const auto* cycles = std::get_if<CycleReport>(&input.what)) {
    if (!IsHeartbeat(input)) CountCycles(input.part, cycles->count);
    return;
  }
  PartState& part = state_.parts[input.part];
  Insert(touched_, input.part);
  if (const auto* report = std::get_if<StateReport>(&input.what)) {
    part.reported.Hear(*report);
    if (report->code.basic == kUdt) attempted_[input.part] = report->attempted;
  } else if (const auto* automation = std::get_if<AutomationReport>(&input.what)) {
    part.reported.Hear(*automation);
    if (automation->code.basic == kUdt && part.reported.automation_rules) {
      attempted_[input.part] = automation->attempted;
    }
  } else if (const auto* start = std::get_if<AmendmentStart>(&input.what)) {
    const auto newer = [&](const AmendmentStart& other) { return other.id > start->id; };
    part.amendments.insert(absl::c_find_if(part.amendments, newer), *start);
    if (start->id == kRetirementId) TouchAllParts();
  } else if (const auto* end = std::get_if<AmendmentEnd>(&input.what)) {
    std::erase_if(part.amendments,
                  [&](const AmendmentStart& other) { return other.id == end->id; });
  } else {
    Redefine(input.revision);
  }
  if (input.IsReport()) {
    part.dropped = false;
    if (layout_->RoleOf(input.part) == Role::kClusterTool) observer_->OnIgnoredState();
  }
}

void ToolMapper::CountCycles(PartId part, int64_t count) {
  const BasicState just_before = codes_[part].basic;
  observer_->OnCycles(part, now_, count, just_before);
  if (layout_->RoleOf(part) == Role::kProcessSet) {
    observer_->OnCycles(kWholeTool, now_, count, just_before);
  }
}

void ToolMapper::Redefine(Revision definition) {
  const Layout& next = tool_->LayoutOf(definition);
  for (size_t i = 0; i < state_.parts.size(); ++i) {
    const auto id = static_cast<PartId>(i);
    // A process set that the definition drops becomes untracked. Otherwise the "OPT" that it was
    // last told, which reads as standby, would be its state for ever.
    bool& dropped = state_.parts[id].dropped;
    dropped = next.RoleOf(id) == Role::kUndeclared &&
              (dropped || layout_->RoleOf(id) == Role::kProcessSet);
  }
  TouchAllParts();
  state_.definition = definition;
  layout_ = &next;
}

void ToolMapper::TouchAllParts() {
  touched_.resize(state_.parts.size());
  absl::c_iota(touched_, kWholeTool);
}

bool ToolMapper::IsRetired(PartId part) const {
  const auto retires = [](const std::vector<AmendmentStart>& amendments) {
    return !amendments.empty() && amendments.back().id == kRetirementId;
  };
  return retires(state_.parts[part].amendments) || retires(state_.parts[kWholeTool].amendments);
}

void ToolMapper::SettleDirect(PartId part) {
  if (IsRetired(part)) {
    Settle(part, {});
    return;
  }
  const PartState& known = state_.parts[part];
  Condition next = {.state = known.dropped ? EntityState() : known.reported.Resolve()};
  next.blocked = next.state.code.basic == kSby && known.amendments.empty() &&
                 known.reported.automation.activity == Activity::kBlocked;
  // A tool names scheduled downtime as its own state when somebody at its panel has chosen it.
  next.automatic = next.state.code.basic == kSdt && known.reported.automation_rules &&
                   known.reported.automation.activity == Activity::kMaintaining;
  Amend(known.amendments, /*keep_basic=*/false, next.state);
  for (const AmendmentStart& amendment : known.amendments) {
    if (amendment.code) next.automatic = false;
  }
  CountMember(next.state.code, next.members);
  Settle(part, std::move(next));
}

void ToolMapper::SettleCluster() {
  const bool any_module_tracked =
      absl::c_any_of(layout_->modules, [&](PartId module) { return codes_[module].tracked(); });
  const std::vector<ProcessSet>& sets = SetsInService();
  const bool tracked = !sets.empty() && any_module_tracked;
  MarkUnseenModules(tracked);
  DeriveAttempts(sets);

  absl::InlinedVector<BasicState, 16> states;
  for (const ProcessSet& set : sets) {
    const BasicState basic = tracked ? MapProcessSet(set, ScheduleOf(set), codes_) : kUntracked;
    states.push_back(basic);
    if (!set.part) continue;
    EntityState state = {.code = {basic}};
    if (IsDown(basic)) {
      AddCulprits(set, codes_, state.cause);
      state.code = MapDownSubstate(basic, set.modules, state.cause, codes_);
    }
    SettleDerived(*set.part, std::move(state), set.modules);
  }

  EntityState whole = {.code = {tracked ? MapClusterTool(states) : kUntracked}};
  if (IsDown(whole.code.basic)) {
    PartSet scheduled_modules;
    for (size_t i = 0; i < states.size(); ++i) {
      if (states[i] == kNst) continue;
      const ProcessSet& set = sets[i];
      AddCulprits(set, codes_, whole.cause);
      for (const PartId module : set.modules) Insert(scheduled_modules, module);
    }
    whole.code = MapDownSubstate(whole.code.basic, scheduled_modules, whole.cause, codes_);
  }
  SettleDerived(kWholeTool, std::move(whole), layout_->modules);
}

// Returns the process sets without what is retired, and makes those that are out of service
// untracked.
const std::vector<ProcessSet>& ToolMapper::SetsInService() {
  if (tool_->retirements.empty()) return layout_->process_sets;
  sets_in_service_.clear();
  for (const ProcessSet& set : layout_->process_sets) {
    std::optional<ProcessSet> left =
        WithoutRetired(set, *layout_, [&](PartId part) { return IsRetired(part); });
    if (left) {
      sets_in_service_.push_back(*std::move(left));
    } else if (set.part) {
      Settle(*set.part, {});
    }
  }
  return sets_in_service_;
}

// Nobody misses a retired module.
void ToolMapper::MarkUnseenModules(bool cluster_is_tracked) {
  for (const PartId module : layout_->modules) {
    const bool unseen = cluster_is_tracked && !codes_[module].tracked() && !IsRetired(module);
    const Condition& current = state_.parts[module].condition;
    if (current.unseen == unseen) continue;
    Condition next = current;
    next.unseen = unseen;
    Settle(module, std::move(next));
  }
}

// A process set or cluster tool attempts the state that it would have if the modules that fail now
// had reached the states that they attempted. What a host says of it directly does not count.
void ToolMapper::DeriveAttempts(const std::vector<ProcessSet>& sets) {
  std::vector<StateCode> reached;
  for (const PartId part : touched_) {
    const Role role = layout_->RoleOf(part);
    if (IsDerived(role)) attempted_[part] = kUntracked;
    if (role != Role::kModule || attempted_[part] == kUntracked) continue;
    if (codes_[part].basic != kUdt || state_.parts[part].basic_since != now_) continue;
    if (reached.empty()) reached = codes_;
    reached[part] = {attempted_[part]};
  }
  if (reached.empty()) return;

  const auto attempt = [&](PartId part, BasicState state) {
    attempted_[part] = state;
    Insert(touched_, part);
  };
  absl::InlinedVector<BasicState, 16> states;
  for (const ProcessSet& set : sets) {
    states.push_back(MapProcessSet(set, ScheduleOf(set), reached));
    if (set.part) attempt(*set.part, states.back());
  }
  attempt(kWholeTool, MapClusterTool(states));
}

Schedule ToolMapper::ScheduleOf(const ProcessSet& set) const {
  const StateCode told = set.part ? state_.parts[*set.part].reported.host : StateCode();
  if (!told.tracked()) return Schedule::kUntold;
  return told.basic == kNst ? Schedule::kNonscheduled : Schedule::kScheduled;
}

void ToolMapper::SettleDerived(PartId part, EntityState state, const PartSet& members) {
  if (IsRetired(part)) {
    Settle(part, {});
    return;
  }
  // Most events leave it as it is, and seeing that here makes every replay faster.
  const auto is_down = [&](PartId member) { return IsDown(codes_[member].basic); };
  if (IsPlainlyIn(state.code, state_.parts[part]) && absl::c_none_of(members, is_down)) return;
  Condition next = {.state = std::move(state)};
  if (IsDown(next.state.code.basic)) {
    Amend(state_.parts[part].amendments, /*keep_basic=*/true, next.state);
  }
  for (const PartId member : members) CountMember(codes_[member], next.members);
  Settle(part, std::move(next));
}

void ToolMapper::Settle(PartId part, Condition next) {
  PartState& known = state_.parts[part];
  if (!known.known_causes.empty()) {
    const auto has_ended = [&](PartId module) {
      return codes_[module].basic != kUdt || !IsDerived(layout_->RoleOf(part));
    };
    PartSet& causes = known.known_causes;
    causes.erase(std::remove_if(causes.begin(), causes.end(), has_ended), causes.end());
  }
  if (next.state.code.basic != codes_[part].basic) ChangeBasicState(part, next.state);
  if (known.episode) {
    Absorb(next.state, codes_, *known.episode);
    next.failure = known.episode->kind;
    for (const PartId culprit : next.state.cause) {
      if (codes_[culprit].basic == kUdt && known.episode->state == kUdt) {
        Insert(known.known_causes, culprit);
      }
    }
  }
  if (next == known.condition) return;
  if (next.state != known.condition.state) known.since = now_;
  observer_->OnChange(part, now_, known.condition, next);
  codes_[part] = next.state.code;
  known.condition = std::move(next);
}

void ToolMapper::ChangeBasicState(PartId part, const EntityState& next) {
  PartState& known = state_.parts[part];
  if (known.episode) {
    known.episode->period.to = now_;
    observer_->OnEpisodeEnd(part, *known.episode);
    known.episode.reset();
  }
  if (IsDown(next.code.basic)) known.episode = StartEpisode(part, next);
  const auto is_untracked = [&](PartId module) { return !codes_[module].tracked(); };
  known.failure_cut =
      codes_[part].basic == kUdt &&
      (!next.code.tracked() || absl::c_any_of(known.condition.state.cause, is_untracked));
  known.basic_since = now_;
}

Episode ToolMapper::StartEpisode(PartId part, const EntityState& next) const {
  Episode episode = {.state = next.code.basic,
                     .came_from = codes_[part].basic,
                     .period = {now_, kEndOfTime},
                     .definition = state_.definition};
  if (episode.state != kUdt) return episode;
  episode.kind = KindOfFailure(episode.came_from, attempted_[part]);

  const PartState& known = state_.parts[part];
  const auto is_back = [&](PartId module) {
    const std::optional<Episode>& own = state_.parts[module].episode;
    return own && own->came_from == kUntracked && own->period.from == now_;
  };
  episode.resumed = known.failure_cut && now_ - known.basic_since < kShortGap &&
                    (episode.came_from == kUntracked || absl::c_any_of(next.cause, is_back));
  const auto is_new_cause = [&](PartId module) {
    return codes_[module].basic == kUdt && !absl::c_binary_search(known.known_causes, module);
  };
  episode.shares_cause =
      !episode.resumed && !next.cause.empty() && absl::c_none_of(next.cause, is_new_cause);
  return episode;
}

}  // namespace fabtrack::e10

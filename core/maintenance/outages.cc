#include "core/maintenance/outages.h"

#include <optional>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"

namespace fabtrack::maintenance {
namespace {

std::optional<size_t> FirstOtherThan(size_t entity, const std::set<size_t>& entities) {
  const auto other = absl::c_find_if(entities, [&](size_t each) { return each != entity; });
  return other == entities.end() ? std::nullopt : std::optional(*other);
}

}  // namespace

Outages::Outages(absl::Span<const Standing> standings, Micros now)
    : standings_(standings), memberships_(standings.size()) {
  for (const Standing& standing : standings) {
    Service service = standing.nonscheduled ? Service::kNonscheduled : Service::kRunning;
    if (standing.down || standing.pm_paused) service = Service::kOut;
    if (standing.untracked || standing.retired <= now) service = Service::kAbsent;
    services_.push_back(service);
  }
  for (const Standing& standing : standings) {
    for (const std::vector<size_t>* members : standing.peers) {
      const auto [entry, is_new] = groups_.try_emplace(members);
      if (!is_new) continue;
      Group& group = entry->second;
      for (const size_t member : *members) {
        memberships_[member].push_back(&group);
        if (services_[member] == Service::kRunning) ++group.running;
        if (services_[member] == Service::kOut) group.out.insert(member);
        if (services_[member] == Service::kNonscheduled) group.nonscheduled.insert(member);
      }
    }
  }
}

void Outages::Release(size_t entity) {
  if (services_[entity] != Service::kRunning) return;
  TakeOut(entity);
  if (const auto tool = standings_[entity].tool; tool && WouldStopTool(entity)) TakeOut(*tool);
}

std::string Outages::HindranceOf(size_t entity, int64_t limit) const {
  for (const std::vector<size_t>* members : standings_[entity].peers) {
    std::string hindrance = HindranceIn(groups_.at(members), entity, limit);
    if (!hindrance.empty()) return hindrance;
  }
  const std::optional<size_t> tool = standings_[entity].tool;
  return tool && WouldStopTool(entity) ? HindranceOf(*tool, limit) : "";
}

void Outages::TakeOut(size_t entity) {
  if (services_[entity] != Service::kRunning) return;
  services_[entity] = Service::kOut;
  for (Group* group : memberships_[entity]) {
    group->out.insert(entity);
    --group->running;
  }
}

bool Outages::WouldStopTool(size_t module) const {
  const std::optional<size_t> tool = standings_[module].tool;
  if (!tool) return false;
  const auto is_running = [&](size_t each) {
    return each != module && services_[each] == Service::kRunning;
  };
  // A step whose modules are all untracked stops nothing, as in the tool's own states.
  const auto is_absent = [&](size_t each) {
    return each != module && services_[each] == Service::kAbsent;
  };
  const auto is_blocked = [&](const std::vector<size_t>& step) {
    return absl::c_none_of(step, is_running) && !absl::c_all_of(step, is_absent);
  };
  const auto& process_sets = standings_[*tool].process_sets;
  return !process_sets.empty() && absl::c_all_of(process_sets, [&](const auto& steps) {
    return absl::c_any_of(steps, is_blocked);
  });
}

std::string Outages::HindranceIn(const Group& group, size_t entity, int64_t limit) const {
  const int64_t others_out = std::ssize(group.out) - (group.out.contains(entity) ? 1 : 0);
  if (const auto first = FirstOtherThan(entity, group.out); first && others_out >= limit) {
    const Standing& peer = standings_[*first];
    const char* why = peer.pm_paused ? " is in a paused PM" : " is released for PM";
    return absl::StrCat("held while ", peer.name, peer.down ? " is down" : why,
                        limit > 1 ? absl::StrCat(" and the limit of ", limit, " is reached") : "");
  }
  const bool has_cover = group.running > (services_[entity] == Service::kRunning ? 1U : 0U);
  const std::optional<size_t> idle = FirstOtherThan(entity, group.nonscheduled);
  if (has_cover || !idle) return "";
  return absl::StrCat("held while ", standings_[*idle].name,
                      " is nonscheduled and no other can do its work");
}

}  // namespace fabtrack::maintenance

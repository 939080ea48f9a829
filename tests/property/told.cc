#include "tests/property/told.h"

#include <algorithm>
#include <ranges>
#include <stdexcept>
#include <utility>

#include "absl/strings/ascii.h"
#include "tests/property/wire.h"

namespace fabtrack::model {
namespace {

using test::Require;

// "/a" for "t1/a", and "" for "t1".
std::string SuffixOf(const std::string& name) { return name.substr(ToolOf(name).size()); }

// What belongs to an entity that has ceased to exist has no effect.
void RequireUnlessGone(const absl::Status& status) {
  if (!absl::IsNotFound(status)) Require(status);
}

}  // namespace

void Told::AddFirstPlant(const v1::Plant& plant) {
  definitions_.assign(plant.tools().begin(), plant.tools().end());
  settings_ = plant;
  settings_.clear_tools();
}

void Told::AddBatch(const v1::Batch& batch, const v1::Ack& ack) {
  if (ack.duplicate()) return;
  std::vector<Item> items;
  for (const v1::Event& event : batch.events()) {
    items.push_back(
        {.entity = absl::AsciiStrToLower(event.entity()), .time = FromWire(event.time())});
    *items.back().alone.add_events() = event;
  }
  for (const v1::Reading& reading : batch.readings()) {
    items.push_back({.entity = reading.entity(), .time = FromWire(reading.time())});
    *items.back().alone.add_readings() = reading;
  }
  for (const v1::WipLevel& level : batch.wip_levels()) {
    items.push_back({.time = FromWire(level.time())});
    *items.back().alone.add_wip_levels() = level;
  }
  for (int i = ack.refusals_size() - 1; i >= 0; --i)
    items.erase(items.begin() + ack.refusals(i).index());
  batches_.push_back(
      {ack.revision(), batch.import_id(), batch.source(), batch.sequence(), std::move(items)});
}

// Limits are noted under the entity's first name, so that they go back if a rename is revoked.
void Told::AddLearning(v1::LearnLimitsRequest request) {
  std::string name = absl::AsciiStrToLower(request.entities(0));
  for (const auto& each : std::views::reverse(aliases_)) {
    const auto& [id, alias] = each;
    if (alias.merged || revoked_.contains(id)) continue;
    if (name == alias.target || ToolOf(name) == alias.target)
      name.replace(0, alias.target.size(), alias.name);
  }
  request.set_entities(0, name);
  batches_.back().learnings.push_back(request);
}

void Told::FinishReplacement(int64_t id, int64_t import, int64_t replaced) {
  replacements_[import] = id;
  v1::Selection selection;
  selection.set_import_id(replaced);
  Retract(id, selection);
}

void Told::Retract(int64_t id, const v1::Selection& selection) {
  for (StoredBatch& batch : batches_) {
    for (Item& item : batch.items) {
      if (Covers(selection, batch, item)) item.withdrawn_by.insert(id);
    }
  }
}

void Told::Rename(int64_t id, const std::string& entity, const std::string& name) {
  aliases_[id] = {entity, name};
}

void Told::Merge(int64_t id, const std::string& entity, const std::string& into) {
  aliases_[id] = {entity, into, true};
}

void Told::Remove(int64_t id, const std::string& entity) {
  v1::Selection selection;
  selection.add_entities(entity);
  Retract(id, selection);
  for (auto& [unused, stored] : amendments_) {
    if (IsWithin(stored.amendment.entity(), entity)) stored.withdrawn_by.insert(id);
  }
}

std::optional<v1::Tool> Told::Resolve(v1::Tool tool) const {
  const std::string before = absl::AsciiStrToLower(tool.name());
  const Followed after = Follow(before);
  bool sound = !after.merged;
  const auto resolve = [&](const std::string& part) {
    const std::string name = Resolve(before + "/" + absl::AsciiStrToLower(part));
    sound = sound && name.starts_with(after.name + "/");
    return name.substr(name.find('/') + 1);
  };
  const auto resolve_steps = [&](auto& steps) {
    for (v1::Step& step : steps) {
      for (std::string& module : *step.mutable_modules()) module = resolve(module);
    }
  };
  Names parts;
  const auto resolve_part = [&](auto& part) {
    part.set_name(resolve(part.name()));
    sound = parts.insert(part.name()).second && sound;
  };
  tool.set_name(after.name);
  for (v1::Module& module : *tool.mutable_modules()) resolve_part(module);
  resolve_steps(*tool.mutable_key_group());
  for (v1::ProcessSet& set : *tool.mutable_process_sets()) {
    resolve_part(set);
    resolve_steps(*set.mutable_steps());
  }
  return sound ? std::optional(tool) : std::nullopt;
}

bool Told::Defines(const std::string& tool) const {
  return std::ranges::any_of(definitions_, [&](const v1::Tool& definition) {
    const Followed followed = Follow(definition.name());
    return !followed.merged && followed.name == tool;
  });
}

bool Told::HasInForce(const v1::Selection& selection) const {
  return std::ranges::any_of(batches_, [&](const StoredBatch& batch) {
    return std::ranges::any_of(batch.items, [&](const Item& item) {
      return Counts(batch, item) && Covers(selection, batch, item);
    });
  });
}

// The plant comes after the events, since it may refuse some that an earlier plant took.
void Told::TellAfresh(const test::TestDaemon& daemon) const {
  Names have_own_limits;
  for (const StoredBatch& batch : batches_) {
    TellBatch(batch, /*wip_levels=*/false, daemon);
    for (const auto& request : batch.learnings) TellLearning(request, have_own_limits, daemon);
  }
  TellPlant(daemon);
  for (const StoredBatch& batch : batches_) TellBatch(batch, /*wip_levels=*/true, daemon);
  TellEntityRecords(daemon);
}

// Takes the aliases in the order in which they were made, over and over until none applies.
Told::Followed Told::Follow(const std::string& name) const {
  std::vector<Alias> aliases;
  for (const auto& [id, alias] : aliases_) {
    if (revoked_.contains(id)) continue;
    // The old names of a tool's parts also hold under the tool's new name.
    for (const Alias& earlier : std::vector(aliases)) {
      if (alias.merged || !earlier.name.starts_with(alias.name + "/")) continue;
      aliases.push_back({alias.target + SuffixOf(earlier.name), earlier.target, earlier.merged});
    }
    aliases.push_back(alias);
  }
  Followed followed = {absl::AsciiStrToLower(name)};
  for (std::string before; before != followed.name;) {
    before = followed.name;
    for (const Alias& alias : aliases) {
      const bool of_tools = SuffixOf(alias.name).empty() && SuffixOf(alias.target).empty();
      if (alias.name != (of_tools ? ToolOf(followed.name) : followed.name)) continue;
      followed = {alias.target + (of_tools ? SuffixOf(followed.name) : ""),
                  followed.merged || alias.merged};
    }
  }
  return followed;
}

bool Told::IsWithin(const std::string& name, const std::string& entity) const {
  const std::string resolved = Resolve(name);
  return resolved == entity || ToolOf(resolved) == entity;
}

bool Told::AnyStands(const std::set<int64_t>& corrections) const {
  return !std::ranges::includes(revoked_, corrections);
}

bool Told::Counts(const StoredBatch& batch, const Item& item) const {
  const auto step = replacements_.find(batch.import);
  const bool waits =
      step != replacements_.end() && (step->second == 0 || revoked_.contains(step->second));
  return !waits && !AnyStands(item.withdrawn_by);
}

bool Told::Covers(const v1::Selection& selection, const StoredBatch& batch,
                  const Item& item) const {
  if (selection.import_id() != 0) return batch.import == selection.import_id();
  const v1::RevisionRange& range = selection.revisions();
  const v1::Period& period = selection.period();
  const auto holds_item = [&](const std::string& entity) { return IsWithin(item.entity, entity); };
  return (selection.source().empty() || selection.source() == batch.source) &&
         (!selection.has_revisions() ||
          (range.first() <= batch.revision && batch.revision <= range.last())) &&
         (!period.has_from() || FromWire(period.from()) <= item.time) &&
         (!period.has_to() || item.time < FromWire(period.to())) &&
         (selection.entities().empty() || std::ranges::any_of(selection.entities(), holds_item));
}

void Told::TellBatch(const StoredBatch& stored, bool wip_levels,
                     const test::TestDaemon& daemon) const {
  v1::Batch batch;
  for (const Item& item : stored.items) {
    if (item.entity.empty() == wip_levels && Counts(stored, item)) batch.MergeFrom(item.alone);
  }
  if (batch.ByteSizeLong() == 0) return;
  for (v1::Event& event : *batch.mutable_events()) event.set_entity(Resolve(event.entity()));
  for (v1::Reading& reading : *batch.mutable_readings())
    reading.set_entity(Resolve(reading.entity()));
  if (!wip_levels) {
    batch.set_source(stored.source);
    batch.set_sequence(stored.sequence);
  }
  const v1::Ack ack = daemon.SendBatch(batch);
  if (!ack.refusals().empty()) throw std::runtime_error("afresh: " + ack.ShortDebugString());
}

// An entity's own limits outrank those of a stray that was merged into it.
void Told::TellLearning(v1::LearnLimitsRequest request, Names& have_own_limits,
                        const test::TestDaemon& daemon) const {
  const Followed followed = Follow(request.entities(0));
  if (followed.merged && have_own_limits.contains(followed.name)) return;
  request.set_entities(0, followed.name);
  const auto response = daemon.client().Call<v1::LearnLimitsResponse>(request);
  RequireUnlessGone(response.status());
  if (response.ok() && response->revision() != 0 && !followed.merged)
    have_own_limits.insert(followed.name);
}

void Told::TellPlant(const test::TestDaemon& daemon) const {
  v1::ApplyPlantRequest request;
  *request.mutable_plant() = settings_;
  for (v1::PmProgram& program : *request.mutable_plant()->mutable_pm_programs()) {
    Names entities;
    for (const std::string& entity : program.entities()) entities.insert(Resolve(entity));
    program.mutable_entities()->Assign(entities.begin(), entities.end());
  }
  Require(daemon.client().Call<v1::ApplyPlantResponse>(request));

  // A definition with no date holds for all time only if it is its tool's first.
  std::vector<v1::Tool> definitions = definitions_;
  std::ranges::stable_partition(definitions,
                                [](const v1::Tool& tool) { return !tool.has_effective_from(); });
  for (const v1::Tool& definition : definitions) {
    if (Follow(definition.name()).merged) continue;
    request.clear_plant();
    *request.mutable_plant()->add_tools() = Resolve(definition).value();
    Require(daemon.client().Call<v1::ApplyPlantResponse>(request));
  }
}

void Told::TellEntityRecords(const test::TestDaemon& daemon) const {
  const Client& client = daemon.client();
  for (const auto& [id, stored] : amendments_) {
    if (revoked_.contains(id) || AnyStands(stored.withdrawn_by)) continue;
    v1::CreateAmendmentRequest request;
    request.set_allow_ignored(true);
    *request.mutable_amendment() = stored.amendment;
    request.mutable_amendment()->set_entity(Resolve(stored.amendment.entity()));
    RequireUnlessGone(client.Call<v1::CreateAmendmentResponse>(request).status());
  }
  for (auto [id, request] : retirements_) {
    const Followed followed = Follow(request.entity());
    if (revoked_.contains(id) || followed.merged) continue;
    request.set_entity(followed.name);
    RequireUnlessGone(client.Call<v1::RetireEntityResponse>(request).status());
  }
}

}  // namespace fabtrack::model

#include "storage/retraction_builder.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "absl/algorithm/container.h"
#include "core/base/monitor.h"
#include "core/base/status_macros.h"

namespace fabtrack::storage {

bool IsAmong(const std::string& name, const e10::NameMap<bool>& entities) {
  return entities.contains(name) || entities.contains(e10::ToolNameOf(name));
}

RetractionBuilder::RetractionBuilder(Selection selection, Revision replacement,
                                     const e10::Aliases& aliases)
    : retraction_{.selection = std::move(selection),
                  .period = {kEndOfTime, kBeginningOfTime},
                  .replacement = replacement},
      aliases_(&aliases) {
  for (const std::string& name : retraction_.selection.entities) {
    entities_[aliases.Resolve(name)] = true;
  }
}

absl::Status RetractionBuilder::ReadUpTo(const Journal& journal, Revision last,
                                         absl::FunctionRef<bool()> cancelled) {
  const Selection& selection = retraction_.selection;
  const Revision known = std::exchange(known_, last);
  const auto read = [&](Revision revision) {
    return cancelled() ? Cancelled() : Read(journal, revision);
  };
  for (const Revision import_id : {selection.import_id, retraction_.replacement}) {
    if (import_id == 0) continue;
    ASSIGN_OR_RETURN(const std::vector<Revision> batches, journal.BatchesOf(import_id, known));
    for (const Revision revision : batches) {
      if (revision <= last) RETURN_IF_ERROR(read(revision));
    }
  }
  if (selection.import_id != 0) return absl::OkStatus();

  if (selection.last_revision != 0) last = std::min(last, selection.last_revision);
  for (Revision revision = std::max(known + 1, selection.first_revision); revision <= last;
       ++revision) {
    RETURN_IF_ERROR(read(revision));
  }
  return absl::OkStatus();
}

absl::Status RetractionBuilder::Read(const Journal& journal, Revision revision) {
  ASSIGN_OR_RETURN(const StoredRecord stored, journal.Read(revision));
  const auto* const batch = std::get_if<EventBatch>(&stored.record.content);
  const std::string& source = retraction_.selection.source;
  if (batch == nullptr || (!source.empty() && batch->source != source)) return absl::OkStatus();
  reading_replacement_ = batch->import_id != 0 && batch->import_id == retraction_.replacement;
  if (!Cover(*batch)) return absl::OkStatus();
  if (reading_replacement_) {
    retraction_.activated.Append(revision, revision);
    return absl::OkStatus();
  }
  retraction_.revisions.Append(revision, revision);
  covers_format1_ = covers_format1_ || batch->from_format1;
  if (batch->sequence == 0 && batch->import_id == 0) {
    retraction_.fingerprints.emplace_back(FingerprintContent(*batch), revision);
  }
  return absl::OkStatus();
}

// Notes the names and times of the batch's selected items, and returns whether it has any.
bool RetractionBuilder::Cover(const EventBatch& batch) {
  bool any = false;
  for (const e10::Event& event : batch.events) any = Cover(event.entity, event.time) || any;
  for (const auto& [entity, reading] : batch.readings) any = Cover(entity, reading.time) || any;
  if (!entities_.empty()) return any;
  for (const WipLevel& level : batch.wip_levels) any = Cover(level.time) || any;
  return any;
}

bool RetractionBuilder::Cover(const std::string& name, Micros time) {
  const Period asked = retraction_.selection.period;
  if (time < asked.from || time >= asked.to) return false;
  const auto [met, is_new] = names_.try_emplace(name);
  Name& facts = met->second;
  if (is_new) facts.selected = entities_.empty() || IsAmong(aliases_->Resolve(name), entities_);
  (reading_replacement_ ? facts.activated : facts.withdrawn) = true;
  return facts.selected && Cover(time);
}

bool RetractionBuilder::Cover(Micros time) {
  const Period asked = retraction_.selection.period;
  if (time < asked.from || time >= asked.to) return false;
  Period& period = retraction_.period;
  period = {std::min(period.from, time), std::max(period.to, time + 1)};
  return true;
}

Retraction RetractionBuilder::Build(const std::string& author, const std::string& grounds) const {
  Retraction retraction = retraction_;
  retraction.author = author;
  retraction.grounds = grounds;
  if (retraction.period.empty()) retraction.period = {};
  for (const auto& [name, facts] : names_) {
    if (facts.selected) retraction.names.push_back(name);
  }
  absl::c_sort(retraction.names);
  absl::c_sort(retraction.fingerprints);
  return retraction;
}

std::optional<std::string> RetractionBuilder::FindUnrelatedName() const {
  e10::NameMap<bool> replaced_tools;
  for (const auto& [name, facts] : names_) {
    if (facts.activated) replaced_tools[e10::ToolNameOf(aliases_->Resolve(name))] = true;
  }
  std::optional<std::string> first;
  for (const auto& [name, facts] : names_) {
    if (!facts.withdrawn) continue;
    if (replaced_tools.contains(e10::ToolNameOf(aliases_->Resolve(name)))) return std::nullopt;
    if (!first || name < *first) first = name;
  }
  return first;
}

Retraction RemovalOf(const std::string& entity, const e10::Catalog& catalog, Revision last) {
  Retraction removal = {.selection = {.entities = {entity}},
                        .period = {kBeginningOfTime, kEndOfTime},
                        .removal = true};
  removal.revisions.Append(1, last);
  const e10::NameMap<bool> removed = {{entity, true}};
  for (const e10::Tool& tool : catalog.tools()) {
    for (size_t part = 0; part < tool.names.size(); ++part) {
      const e10::EntityId home = catalog.HomeOf({tool.id, static_cast<e10::PartId>(part)});
      if (IsAmong(catalog.NameOf(home), removed)) removal.names.push_back(tool.names[part]);
    }
  }
  return removal;
}

}  // namespace fabtrack::storage

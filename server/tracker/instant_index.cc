#include "server/tracker/instant_index.h"

#include <algorithm>
#include <string>

#include "absl/algorithm/container.h"
#include "absl/container/inlined_vector.h"
#include "absl/hash/hash.h"
#include "core/base/status_macros.h"

namespace fabtrack::server {
namespace {

size_t ContentOf(const e10::Notes& notes) {
  return notes.empty() ? 0 : absl::HashOf(notes->reason, notes->pm_class, notes->labels);
}

size_t ContentOf(const e10::StateReport& state) {
  return absl::HashOf(state.code.basic, state.code.digit, state.code.refinement, state.release,
                      state.fallback, state.attempted, ContentOf(state.notes));
}

size_t ContentOf(const e10::CycleReport& cycles) { return absl::HashOf(cycles.count, cycles.unit); }

size_t ContentOf(const e10::AutomationReport& automation) {
  return absl::HashOf(automation.activity, automation.code.basic, automation.code.digit,
                      automation.code.refinement, automation.attempted,
                      ContentOf(automation.notes));
}

// The state comes last.
absl::InlinedVector<size_t, 4> ContentsOf(const e10::Event& event) {
  absl::InlinedVector<size_t, 4> contents;
  if (event.heartbeat) {
    contents.push_back(ContentOf(e10::CycleReport{.unit = std::string(e10::kHeartbeatUnit)}));
  }
  if (event.cycles) contents.push_back(ContentOf(*event.cycles));
  if (event.automation) contents.push_back(ContentOf(*event.automation));
  if (event.state) contents.push_back(ContentOf(*event.state));
  return contents;
}

size_t ContentOfReport(const e10::Input& input) {
  if (const auto* state = std::get_if<e10::StateReport>(&input.what)) return ContentOf(*state);
  if (const auto* cycles = std::get_if<e10::CycleReport>(&input.what)) return ContentOf(*cycles);
  return ContentOf(std::get<e10::AutomationReport>(input.what));
}

}  // namespace

void InstantIndex::Begin(storage::Connection& connection, const e10::Catalog& catalog,
                         const storage::EventBatch& batch, e10::Revision revision) {
  connection_ = &connection;
  catalog_ = &catalog;
  revision_ = revision;
  sequenced_ = batch.sequence != 0;
  staged_ = batch.staged;
  // Damaged histories must not keep an event out of the journal.
  const e10::Revision projected =
      connection.Integer("SELECT revision FROM plant").value_or(std::nullopt).value_or(-1);
  informed_ = projected >= noted_after_;
  if (projected > noted_after_) ForgetProjected(projected);
}

InstantIndex::Verdict InstantIndex::Judge(const e10::Event& event, e10::EntityId entity) {
  const absl::InlinedVector<size_t, 4> contents = ContentsOf(event);
  Instant* const instant = FindInstant(entity, event.time);
  const auto is_known = [&](size_t content) { return instant->contents.contains(content); };
  if (entity.tool >= streaks_.size()) streaks_.resize(entity.tool + 1);
  Streak& streak = streaks_[entity.tool];
  if (streak.time != event.time) streak = {event.time};
  const size_t of_tool = std::max(streak.reports, instant == nullptr ? 0 : instant->stored_of_tool);
  if (of_tool >= kMaxToolReportsPerInstant ||
      (instant != nullptr && instant->reports >= kMaxReportsPerInstant)) {
    if (instant == nullptr) return Verdict::kRefuse;
    // In a batch with a sequence number, even a repeat would take over from what rules now.
    const bool idle = sequenced_ ? contents.size() == 1 && instant->ruling == contents.back()
                                 : absl::c_all_of(contents, is_known);
    return idle && !staged_ ? Verdict::kDrop : Verdict::kRefuse;
  }

  for (const size_t content : contents) {
    added_.push_back({entity, {event.time, revision_, staged_ ? 0 : content}});
  }
  streak.reports += contents.size();
  if (instant != nullptr) instant->reports += contents.size();
  if (!event.state || event.state->fallback || staged_) return Verdict::kStore;
  added_.back().second.rules = instant == nullptr || sequenced_ || !is_known(contents.back());
  if (instant == nullptr) return Verdict::kStore;
  if (instant->last_state) added_[*instant->last_state].second.rules = false;
  instant->last_state = added_.size() - 1;
  return Verdict::kStore;
}

std::optional<int32_t> InstantIndex::Finish() {
  int32_t overruled = 0;
  for (const auto& [key, instant] : instants_) {
    if (!instant.ruling || !instant.last_state) continue;
    const Note& last = added_[*instant.last_state].second;
    if (last.rules && last.content != *instant.ruling) ++overruled;
  }
  for (const auto& [id, note] : added_) {
    Entity& entity = EntityAt(id);
    if (entity.notes.empty()) with_notes_.push_back(id);
    if (entity.sorted == entity.notes.size() && note.time >= entity.latest) ++entity.sorted;
    entity.notes.push_back(note);
    entity.latest = std::max(entity.latest, note.time);
  }
  added_.clear();
  instants_.clear();
  pages_.clear();
  return informed_ && !staged_ ? std::optional(overruled) : std::nullopt;
}

InstantIndex::Entity& InstantIndex::EntityAt(e10::EntityId id) {
  if (id.tool >= entities_.size()) entities_.resize(id.tool + 1);
  if (id.part >= entities_[id.tool].size()) entities_[id.tool].resize(id.part + 1);
  return entities_[id.tool][id.part];
}

void InstantIndex::ForgetProjected(e10::Revision projected) {
  noted_after_ = projected;
  const auto is_projected = [&](const Note& note) { return note.revision <= projected; };
  std::erase_if(with_notes_, [&](e10::EntityId id) {
    Entity& entity = EntityAt(id);
    entity.sorted -=
        absl::c_count_if(absl::MakeSpan(entity.notes).first(entity.sorted), is_projected);
    std::erase_if(entity.notes, is_projected);
    entity.notes.shrink_to_fit();
    return entity.notes.empty();
  });
}

// Returns null if the entity is known to have had nothing at that time, or if nothing is known.
InstantIndex::Instant* InstantIndex::FindInstant(e10::EntityId id, Micros time) {
  if (!informed_) return nullptr;
  if (!EntityAt(id).head_read) {
    const absl::StatusOr<storage::ToolHead> head =
        storage::ReadHead(*connection_, catalog_->tool(id.tool));
    informed_ = head.ok();
    if (!informed_) return nullptr;
    for (size_t part = 0; part < head->last_heard.size(); ++part) {
      Entity& each = EntityAt({id.tool, static_cast<e10::PartId>(part)});
      each.latest = std::max(each.latest, head->last_heard[part]);
      each.head_read = true;
    }
  }
  Entity& entity = EntityAt(id);
  if (time > entity.latest) return nullptr;
  const auto [found, is_new] = instants_.try_emplace({id, time});
  Instant& instant = found->second;
  if (!is_new) return &instant;

  // In the middle of a round, the page may already have some of the noted reports.
  e10::Revision newest_stored = 0;
  informed_ = AddStored(id, time, instant, newest_stored).ok();
  std::vector<Note>& notes = entity.notes;
  const auto unsorted =
      notes.begin() + static_cast<ptrdiff_t>(std::exchange(entity.sorted, notes.size()));
  std::ranges::stable_sort(unsorted, notes.end(), {}, &Note::time);
  std::ranges::inplace_merge(notes, unsorted, {}, &Note::time);
  for (auto note = std::ranges::lower_bound(notes, time, {}, &Note::time);
       note != notes.end() && note->time == time; ++note) {
    if (note->revision <= newest_stored) continue;
    ++instant.reports;
    instant.contents.insert(note->content);
    if (note->rules) instant.ruling = note->content;
  }
  return &instant;
}

absl::Status InstantIndex::AddStored(e10::EntityId id, Micros time, Instant& instant,
                                     e10::Revision& newest) {
  auto page = pages_.find(id.tool);
  if (page == pages_.end() || time < page->second.period.from || time >= page->second.period.to) {
    ASSIGN_OR_RETURN(storage::Page read,
                     storage::ReadPage(*connection_, catalog_->tool(id.tool), time));
    page = pages_.insert_or_assign(id.tool, std::move(read)).first;
  }
  const std::vector<e10::Input>& inputs = page->second.inputs;
  for (auto input = std::ranges::lower_bound(inputs, time, {}, &e10::Input::time);
       input != inputs.end() && input->time == time; ++input) {
    if (!input->withdrawn || (input->staged && staged_)) ++instant.stored_of_tool;
    if (input->part != id.part || !input->IsReport()) continue;
    newest = std::max(newest, input->revision);
    if (input->withdrawn) {
      instant.reports += input->staged && staged_ ? 1 : 0;
      continue;
    }
    ++instant.reports;
    instant.contents.insert(ContentOfReport(*input));
    const auto* state = std::get_if<e10::StateReport>(&input->what);
    if (state != nullptr && !state->fallback && !input->superseded)
      instant.ruling = ContentOf(*state);
  }
  return absl::OkStatus();
}

}  // namespace fabtrack::server

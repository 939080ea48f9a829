#include "storage/projection.h"

#include <set>
#include <utility>
#include <vector>

#include "core/base/status_macros.h"
#include "storage/catalog_store.h"
#include "storage/history_codec.h"
#include "storage/readings.h"
#include "storage/schema.h"
#include "storage/tool_update.h"

namespace fabtrack::storage {
namespace {

// Bounds a round's memory where events are very short.
constexpr size_t kRoundArrivals = 400'000;

// Turns records into arrivals, sorted by tool.
class Round {
 public:
  explicit Round(std::shared_ptr<const e10::Catalog>& catalog) : catalog_(&catalog) {}

  void Add(Record record) {
    revision_ = record.revision;
    std::visit(
        [&]<typename Content>(Content& content) {
          if constexpr (kKindOf<Content>.effect == Effect::kProjected) AddContent(content);
        },
        record.content);
  }

  ReadingRows& readings() { return readings_; }
  size_t arrival_count() const { return arrival_count_; }
  std::vector<std::vector<e10::Arrival>>& arrivals_by_tool() { return arrivals_; }
  const std::set<e10::ToolId>& changed_tools() const { return changed_tools_; }

 private:
  void AddContent(EventBatch& batch) {
    e10::Arrival common = {.input = {.revision = revision_}, .sequenced = batch.sequence != 0};
    for (e10::Event& event : batch.events) {
      const e10::EntityId entity = Identify(event.entity);
      common.input.part = entity.part;
      std::vector<e10::Arrival>& arrivals = ArrivalsOf(entity.tool);
      const size_t before = arrivals.size();
      e10::AddArrivals(std::move(event), common, arrivals);
      arrival_count_ += arrivals.size() - before;
    }
    for (size_t i = 0; i < batch.readings.size(); ++i) {
      readings_.Add(Identify(batch.readings[i].entity), revision_, i, batch.readings[i].reading);
    }
    for (const WipLevel& level : batch.wip_levels) readings_.Add(level);
  }

  void AddContent(const PlantUpdate& update) {
    const std::vector<e10::ToolId> tools = ApplyToCatalog(update, revision_, OwnCatalog());
    for (size_t i = 0; i < tools.size(); ++i) {
      changed_tools_.insert(tools[i]);
      AddInput({tools[i]}, update.tools[i].effective_from, e10::Redefinition());
    }
  }

  void AddContent(const Amendment& amendment) {
    const e10::EntityId entity = Identify(amendment.entity);
    AddInput(entity, amendment.period.from,
             e10::AmendmentStart{revision_, amendment.code, amendment.reason});
    AddInput(entity, amendment.period.to, e10::AmendmentEnd{revision_});
  }

  void AddContent(const Revocation& revocation) {
    AddInput(Identify(revocation.entity), revocation.from, e10::AmendmentEnd{revocation.amendment});
  }

  void AddInput(e10::EntityId entity, Micros time, decltype(e10::Input::what) what) {
    ArrivalsOf(entity.tool)
        .push_back(
            {{.time = time, .revision = revision_, .part = entity.part, .what = std::move(what)}});
    ++arrival_count_;
  }

  std::vector<e10::Arrival>& ArrivalsOf(e10::ToolId tool) {
    if (tool >= arrivals_.size()) arrivals_.resize(tool + 1);
    return arrivals_[tool];
  }

  e10::EntityId Identify(const std::string& name) {
    if (const auto known = (*catalog_)->Find(name)) return *known;
    const e10::EntityId added = OwnCatalog().Add(name);
    changed_tools_.insert(added.tool);
    return added;
  }

  // Readers share the catalog, so the round's first change to it is made on a copy.
  e10::Catalog& OwnCatalog() {
    if (copy_ == nullptr) *catalog_ = copy_ = std::make_shared<e10::Catalog>(**catalog_);
    return *copy_;
  }

  std::shared_ptr<const e10::Catalog>* catalog_;
  std::shared_ptr<e10::Catalog> copy_;
  Revision revision_ = 0;
  std::vector<std::vector<e10::Arrival>> arrivals_;
  size_t arrival_count_ = 0;
  ReadingRows readings_;
  std::set<e10::ToolId> changed_tools_;
};

}  // namespace

std::vector<e10::ToolId> ApplyToCatalog(const PlantUpdate& update, Revision revision,
                                        e10::Catalog& catalog) {
  const e10::PlantSettings& old = catalog.settings();
  catalog.set_settings({update.timezone.value_or(old.timezone),
                        update.strict_names.value_or(old.strict_names),
                        update.shifts.empty() ? old.shifts : update.shifts});
  std::vector<e10::ToolId> tools;
  tools.reserve(update.tools.size());
  for (const PlantUpdate::Tool& tool : update.tools) {
    tools.push_back(catalog.Define(tool.definition, tool.effective_from, revision));
  }
  return tools;
}

absl::Status Projection::Load() {
  ASSIGN_OR_RETURN(StoredCatalog stored, ReadCatalog(*histories_));
  ASSIGN_OR_RETURN(const Revision last, journal_.LastRevision());
  if (stored.revision < 0 || stored.revision > last) {
    return absl::DataLossError(
        "the histories are ahead of the journal, which may have lost records; restore the database "
        "from a backup, or go on from what the journal has with `fabtrack rebuild`");
  }
  revision_ = stored.revision;
  catalog_ = std::make_shared<const e10::Catalog>(std::move(stored.catalog));
  return absl::OkStatus();
}

absl::Status Projection::Reset() {
  const std::lock_guard writing(*lock_);
  RETURN_IF_ERROR(histories_->Transact([&] { return ResetHistories(*histories_); }));
  revision_ = 0;
  catalog_ = std::make_shared<const e10::Catalog>();
  return absl::OkStatus();
}

absl::Status Projection::RunRound(Revision last) {
  Round round(catalog_);
  Revision reached = revision_;
  for (size_t bytes = 0;
       reached < last && bytes < kRoundBytes && round.arrival_count() < kRoundArrivals;) {
    ASSIGN_OR_RETURN(StoredRecord stored, journal_.Read(++reached));
    bytes += stored.bytes;
    round.Add(std::move(stored.record));
  }

  PendingWrites writes(*histories_, *lock_);
  e10::ToolId next_tool = 0;
  for (std::vector<e10::Arrival>& arrivals : round.arrivals_by_tool()) {
    const e10::Tool& tool = catalog_->tool(next_tool++);
    if (arrivals.empty()) continue;
    RETURN_IF_ERROR(UpdateTool(*histories_, tool, std::move(arrivals), writes));
    RETURN_IF_ERROR(writes.CommitIfDue());
  }
  RETURN_IF_ERROR(std::move(round.readings()).Write(writes));
  WriteCatalog(*catalog_, round.changed_tools(), reached, writes);
  RETURN_IF_ERROR(writes.Commit());
  revision_ = reached;
  return absl::OkStatus();
}

}  // namespace fabtrack::storage

#include "server/services/watch.h"

#include <algorithm>
#include <deque>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "server/services/history.h"
#include "server/services/paging.h"
#include "server/services/watch_timer.h"

namespace fabtrack::server {
namespace {

// A reader that is further behind than this gets notices of revised periods for the rest, which
// bounds what a slow one can make the daemon hold.
constexpr size_t kMaxChangesPerStep = 20'000;
constexpr size_t kMaxResponseBytes = size_t{1} << 20;

// The responses for one step from revision to revision.
class Outbox {
 public:
  template <typename Item>
  void Add(Item item, Item* (v1::WatchResponse::*add)()) {
    v1::WatchResponse& response = ResponseFor(item.ByteSizeLong());
    *(response.*add)() = std::move(item);
  }

  void AddGone(const std::string& entity) { ResponseFor(entity.size()).add_gone_entities(entity); }

  void Close(Revision revision, Micros time, bool snapshot) {
    if (responses_.empty()) responses_.emplace_back();
    for (v1::WatchResponse& response : responses_) response.set_snapshot(snapshot);
    responses_.back().set_revision(revision);
    *responses_.back().mutable_time() = ToTimestamp(time);
  }

  bool empty() const { return responses_.empty(); }

  v1::WatchResponse Take() {
    v1::WatchResponse first = std::move(responses_.front());
    responses_.pop_front();
    return first;
  }

 private:
  v1::WatchResponse& ResponseFor(size_t bytes) {
    if (responses_.empty() || bytes_ >= kMaxResponseBytes) {
      responses_.emplace_back();
      bytes_ = 0;
    }
    bytes_ += bytes;
    return responses_.back();
  }

  std::deque<v1::WatchResponse> responses_;
  size_t bytes_ = 0;
};

// Keeps nothing but the revision and the time that its reader has. All news is worked out from the
// stored timelines, so a watch resumes from any revision, also across a restart.
class WatchFeed : public Feed {
 public:
  WatchFeed(Tracker& tracker, const v1::WatchRequest& request, std::optional<Micros> after_time)
      : tracker_(&tracker), known_time_(after_time) {
    if (request.has_after_revision()) known_ = request.after_revision();
    names_.assign(request.entities().begin(), request.entities().end());
  }

  absl::StatusOr<Step> Next(google::protobuf::Message& response) override {
    if (outbox_.empty() && MayHaveNews()) RETURN_IF_ERROR(Gather());
    if (outbox_.empty()) return Step::kWait;
    dynamic_cast<v1::WatchResponse&>(response) = outbox_.Take();
    return Step::kSend;
  }

 private:
  bool MayHaveNews() const {
    return !started_ || tracker_->projected() > known_ ||
           (due_ != kEndOfTime && tracker_->now() >= due_);
  }

  bool Wants(const std::string& entity) const {
    return entities_.empty() || entities_.contains(entity);
  }

  bool Wants(const e10::Tool& tool) const {
    return tools_.empty() || tools_.contains(tool.names[e10::kWholeTool]);
  }

  // An alias stands for its entity, and also stays wanted so that its going is told.
  void ResolveNames(const e10::Catalog& catalog) {
    entities_.clear();
    tools_.clear();
    for (const std::string& asked : names_) {
      for (const std::string& name : {asked, catalog.aliases().Resolve(asked)}) {
        entities_[name] = tools_[e10::ToolNameOf(name)] = true;
      }
    }
  }

  absl::Status Gather() {
    ASSIGN_OR_RETURN(const Snapshot snapshot, tracker_->Read(started_ ? Progress::Read::kProjected
                                                                      : Progress::Read::kCurrent));
    if (known_ > snapshot.acked) {
      return absl::OutOfRangeError(
          absl::StrCat("after_revision: this database is only at revision ", snapshot.acked,
                       ", perhaps after a restore; watch again from a snapshot"));
    }
    if (!started_ || snapshot.catalog->corrected() > known_) ResolveNames(*snapshot.catalog);
    ASSIGN_OR_RETURN(const Period elapsed, Elapsed(snapshot));
    ASSIGN_OR_RETURN(const std::vector<const e10::Tool*> tools, ToolsToTell(snapshot, elapsed));
    size_t budget = kMaxChangesPerStep;
    for (const e10::Tool* tool : tools) {
      if (!Wants(*tool)) continue;
      RETURN_IF_ERROR(GatherTool(snapshot, *tool, elapsed, budget));
      due_ = std::min(due_, NextDatedChange(*tool, snapshot.now));
    }
    // The first response is sent even with no news, to say that the watch stands.
    if (!outbox_.empty() || !started_) outbox_.Close(snapshot.revision, snapshot.now, !known_);
    known_ = snapshot.revision;
    known_time_ = snapshot.now;
    started_ = true;
    return absl::OkStatus();
  }

  // The time that has passed since the reader was last told anything. One that gives only a
  // revision cannot have been told of it before it was stored.
  absl::StatusOr<Period> Elapsed(const Snapshot& snapshot) const {
    std::optional<Micros> told = known_time_;
    if (!told && known_) {
      ASSIGN_OR_RETURN(told, storage::Journal(*snapshot.connection).ArrivalOf(*known_));
    }
    return Period{told.value_or(snapshot.now) + 1, snapshot.now + 1};
  }

  // If it has to look at every tool, it also renews `due_`.
  absl::StatusOr<std::vector<const e10::Tool*>> ToolsToTell(const Snapshot& snapshot,
                                                            Period elapsed) {
    const e10::Catalog& catalog = *snapshot.catalog;
    if (!known_) return catalog.ToolsByName();
    ASSIGN_OR_RETURN(const auto with_news,
                     storage::ToolsWithNews(*snapshot.connection, catalog, *known_));
    std::set<e10::ToolId> ids(with_news.begin(), with_news.end());
    if (!started_ || snapshot.now >= due_) {
      due_ = kEndOfTime;
      for (const e10::Tool& tool : catalog.tools()) {
        if (!Wants(tool)) continue;
        if (!e10::DatedChanges(tool, elapsed).empty()) ids.insert(tool.id);
        due_ = std::min(due_, NextDatedChange(tool, snapshot.now));
      }
    }
    std::vector<const e10::Tool*> tools;
    for (const e10::ToolId id : ids) tools.push_back(&catalog.tool(id));
    return tools;
  }

  absl::Status GatherTool(const Snapshot& snapshot, const e10::Tool& tool, Period elapsed,
                          size_t& budget) {
    ASSIGN_OR_RETURN(const storage::Present present,
                     storage::ReadPresent(*snapshot.connection, tool, snapshot.now));
    e10::News news;
    if (known_ && tool.corrected > *known_) {
      news.revised.assign(tool.names.size(), Period{kBeginningOfTime, kEndOfTime});
      GatherGone(tool);
    } else if (known_) {
      ASSIGN_OR_RETURN(news, storage::ReadNews(*snapshot.connection, tool, *known_, elapsed,
                                               present.time, budget));
      budget -= std::min(budget, news.changes.size());
    }
    for (const e10::StateChange& change : news.changes) {
      if (!Wants(tool.names[change.part])) continue;
      v1::StateInterval interval;
      ToWire(tool, change.part, {change.time, kEndOfTime}, change.state, interval);
      outbox_.Add(std::move(interval), &v1::WatchResponse::add_changes);
    }
    for (const e10::PartId part : tool.PartsInOrder(snapshot.now)) {
      if (!Wants(tool.names[part])) continue;
      v1::EntityStatus status;
      ToWire(tool, part, present, status);
      outbox_.Add(std::move(status), &v1::WatchResponse::add_statuses);
      if (const auto period = known_ ? news.revised[part] : std::nullopt) {
        v1::RevisedPeriod revised;
        revised.set_entity(tool.names[part]);
        *revised.mutable_period() = ToWire(*period);
        outbox_.Add(std::move(revised), &v1::WatchResponse::add_revised);
      }
    }
    return absl::OkStatus();
  }

  // It may name some that were gone before, which does no harm.
  void GatherGone(const e10::Tool& tool) {
    for (size_t part = 0; part < tool.names.size(); ++part) {
      const std::string& name = tool.names[part];
      if (!tool.Exists(static_cast<e10::PartId>(part)) && Wants(name)) outbox_.AddGone(name);
    }
  }

  Tracker* tracker_;
  std::vector<std::string> names_;  // As the request has them.
  e10::NameMap<bool> entities_;
  e10::NameMap<bool> tools_;
  std::optional<Revision> known_;
  std::optional<Micros> known_time_;
  Micros due_ = kEndOfTime;  // When the next definition or retirement takes effect.
  bool started_ = false;
  Outbox outbox_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Feed>> Watch(const Call& call, const v1::WatchRequest& request) {
  if (request.after_revision() < 0)
    return absl::InvalidArgumentError("after_revision: is negative");
  RETURN_IF_ERROR(CheckEntityCount(request.entities()));
  for (const std::string& name : request.entities()) {
    RETURN_IF_ERROR(At("entities", e10::CheckName(name)));
  }
  std::optional<Micros> after_time;
  if (request.has_after_time()) {
    const absl::StatusOr<Micros> time = FromWire(request.after_time());
    RETURN_IF_ERROR(At("after_time", time.status()));
    after_time = *time;
  }
  return std::make_unique<WatchFeed>(*call.tracker, request, after_time);
}

}  // namespace fabtrack::server

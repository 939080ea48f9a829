#include "import/check.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <future>
#include <map>
#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "fabtrack/v1/ingest.pb.h"
#include "import/automation.h"
#include "import/batches.h"
#include "import/last_stops.h"
#include "import/state_parser.h"
#include "proto/support/timestamp.h"

namespace fabtrack::importing {
namespace {

// Returns the daemon's refusal of `event` at `time`, unless it has none but to the made-up name.
absl::StatusOr<std::optional<v1::Refusal>> Probe(const Destination& destination, v1::Event event,
                                                 absl::Time time) {
  event.set_entity("any");
  *event.mutable_time() = ToTimestamp(time);
  v1::CheckEventsRequest request;
  *request.add_events() = std::move(event);
  ASSIGN_OR_RETURN(const auto response, destination.Check(request));
  for (const v1::Refusal& refusal : response.refusals()) {
    if (refusal.code() == v1::Refusal::CODE_INVALID ||
        refusal.code() == v1::Refusal::CODE_UNKNOWN_STATE ||
        refusal.code() == v1::Refusal::CODE_FUTURE_TIME) {
      return refusal;
    }
  }
  return std::nullopt;
}

// Why the daemon does not know `word` as a state; nothing if it does.
absl::StatusOr<std::optional<std::string>> WhyUnknown(const Destination& destination,
                                                      const std::string& word) {
  // Any time will do that is neither in the future nor that of an unset clock.
  const absl::Time long_ago = absl::FromCivil(absl::CivilYear(1980), absl::UTCTimeZone());
  v1::Event event;
  event.set_state(word);
  ASSIGN_OR_RETURN(const std::optional<v1::Refusal> refusal, Probe(destination, event, long_ago));
  if (refusal && refusal->code() == v1::Refusal::CODE_UNKNOWN_STATE) return refusal->reason();
  return std::nullopt;
}

const char* WhereInRow(Step::Kind kind) {
  if (kind == Step::Kind::kCoverageStart) return "at the map's covers.from: ";
  if (kind == Step::Kind::kCoverageEnd) return "at the map's covers.to: ";
  return kind == Step::Kind::kGap ? "the row's end or length is at fault: " : "";
}

void AddIntervalEnds(const std::vector<EventBatch::Source>& sources,
                     v1::CheckEventsRequest& request) {
  for (int i = 0; i < std::ssize(sources); ++i) {
    const std::optional<int64_t> end = sources[i].end;
    if (!end || absl::FromUnixMicros(*end) <= ToAbslTime(request.events(i).time())) continue;
    (*request.mutable_interval_ends())[i] = ToTimestamp(absl::FromUnixMicros(*end));
  }
}

// The daemon checks a few batches while the next is being made.
class Checker {
 public:
  Checker(const Destination& destination, int64_t replaced_import_id, absl::Time now,
          const Progress& progress, BadRows& bad_rows)
      : destination_(&destination),
        replaced_import_id_(replaced_import_id),
        progress_(&progress),
        bad_rows_(&bad_rows),
        last_stops_(now) {}

  absl::Status Submit(EventBatch& batch) {
    constexpr size_t kMostInFlight = 3;
    if (in_flight_.size() == kMostInFlight) RETURN_IF_ERROR(Collect());
    Question& question = in_flight_.emplace_back();
    question.request.mutable_events()->Swap(&batch.events);
    question.sources.swap(batch.sources);
    question.request.set_replaced_import_id(replaced_import_id_);
    AddIntervalEnds(question.sources, question.request);
    // The caller gets the memory of the batch that was collected last, to use it again.
    request_.mutable_events()->Swap(&batch.events);
    question.answer = std::async(
        std::launch::async, [this, &question] { return destination_->TryCheck(question.request); });
    return absl::OkStatus();
  }

  absl::StatusOr<Verdict> Finish() {
    while (!in_flight_.empty()) RETURN_IF_ERROR(Collect());
    verdict_.long_stops = last_stops_.Finish(*bad_rows_);
    return std::move(verdict_);
  }

 private:
  struct Question {
    v1::CheckEventsRequest request;
    std::vector<EventBatch::Source> sources;
    // Last, so that the call ends before its request is destroyed.
    std::future<absl::StatusOr<v1::CheckEventsResponse>> answer;
  };

  // Moves the oldest question to `request_` and `sources_`, and gives its answer.
  absl::StatusOr<v1::CheckEventsResponse> AwaitOldest() {
    absl::StatusOr<v1::CheckEventsResponse> answer = in_flight_.front().answer.get();
    request_ = std::move(in_flight_.front().request);
    sources_ = std::move(in_flight_.front().sources);
    in_flight_.pop_front();
    if (answer.ok()) return answer;
    // Only this thread waits, so that the user hears of an outage once.
    return destination_->Check(request_);
  }

  absl::Status Collect() {
    ASSIGN_OR_RETURN(const v1::CheckEventsResponse response, AwaitOldest());
    for (const v1::Refusal& refusal : response.refusals()) RETURN_IF_ERROR(NoteRefusal(refusal));
    for (const int index : response.tied_indexes()) {
      const EventBatch::Source& source = sources_.at(static_cast<size_t>(index));
      if (source.kind == Step::Kind::kRow) verdict_.tied_rows.Insert(source.origin);
    }
    std::vector<bool> repeated(sources_.size());
    for (const int index : response.repeated_indexes())
      repeated.at(static_cast<size_t>(index)) = true;
    NoteEvents(repeated);
    verdict_.new_entities.insert(response.new_entities().begin(), response.new_entities().end());
    for (const v1::Conflict& conflict : response.conflicts()) NoteConflict(conflict);
    for (const v1::Warning& warning : response.warnings())
      verdict_.warnings.insert(warning.message());
    (*progress_)(Phase::kChecking, rows_);
    return absl::OkStatus();
  }

  void NoteEvents(const std::vector<bool>& repeated) {
    verdict_.events += std::ssize(sources_);
    for (int i = 0; i < std::ssize(sources_); ++i) {
      if (sources_[i].IsOfCoverage()) continue;
      last_stops_.Add(request_.events(i), sources_[i].origin);
      if (sources_[i].kind == Step::Kind::kRow) ++rows_;
      if (!repeated[i]) verdict_.new_rows.Insert(sources_[i].origin);
      const absl::Time time = ToAbslTime(request_.events(i).time());
      verdict_.first_time = std::min(verdict_.first_time, time);
      verdict_.last_time = std::max(verdict_.last_time, time);
    }
  }

  void NoteConflict(const v1::Conflict& conflict) {
    const auto [entry, is_new] =
        verdict_.conflicts.try_emplace({conflict.import_id(), conflict.source()}, conflict);
    if (is_new) return;
    v1::Conflict& sum = entry->second;
    sum.set_overruled(sum.overruled() + conflict.overruled());
    sum.set_inside(sum.inside() + conflict.inside());
    sum.set_prevailing(sum.prevailing() + conflict.prevailing());
  }

  absl::Status NoteRefusal(const v1::Refusal& refusal) {
    const EventBatch::Source& source = sources_.at(static_cast<size_t>(refusal.index()));
    if (source.origin.line == 0) {
      return absl::InvalidArgumentError(
          absl::StrCat("nothing was stored, as the map's covers.tool_set has ",
                       request_.events(refusal.index()).entity(), ": ", refusal.reason()));
    }
    if (refusal.code() != v1::Refusal::CODE_UNKNOWN_STATE) {
      bad_rows_->Add(source.origin, WhereInRow(source.kind) + refusal.reason());
      return absl::OkStatus();
    }
    const v1::Event& event = request_.events(refusal.index());
    bool state_is_known = false;
    if (event.has_attempted()) {
      ASSIGN_OR_RETURN(state_is_known, IsKnown(event.state()));
    }
    bad_rows_->AddUnknownState(source.origin, state_is_known ? event.attempted() : event.state());
    return absl::OkStatus();
  }

  absl::StatusOr<bool> IsKnown(const std::string& word) {
    if (!known_.contains(word)) {
      ASSIGN_OR_RETURN(const std::optional<std::string> why, WhyUnknown(*destination_, word));
      known_[word] = !why;
    }
    return known_[word];
  }

  const Destination* destination_;
  int64_t replaced_import_id_;
  const Progress* progress_;
  BadRows* bad_rows_;
  LastStops last_stops_;
  Verdict verdict_;
  int64_t rows_ = 0;
  std::map<std::string, bool> known_;
  v1::CheckEventsRequest request_;
  std::vector<EventBatch::Source> sources_;
  std::deque<Question> in_flight_;
};

}  // namespace

absl::StatusOr<Verdict> CheckRows(const Destination& destination, const v1::ImportMap& map,
                                  int64_t replaced_import_id, absl::Time now,
                                  const Progress& progress, Staging& staging) {
  Checker checker(destination, replaced_import_id, now, progress, staging.bad_rows);
  RETURN_IF_ERROR(
      ForEachBatch(staging, map, [&checker](EventBatch& batch) { return checker.Submit(batch); }));
  return checker.Finish();
}

absl::Status CheckCoverage(const Destination& destination, const Coverage& coverage) {
  for (const auto& [path, time] :
       {std::pair("covers.from: ", coverage.from), std::pair("covers.to: ", coverage.to)}) {
    if (!time) continue;
    v1::Event heartbeat;
    heartbeat.set_heartbeat(true);
    ASSIGN_OR_RETURN(const std::optional<v1::Refusal> refusal,
                     Probe(destination, heartbeat, absl::FromUnixMicros(*time)));
    if (!refusal) continue;
    const bool is_future = refusal->code() == v1::Refusal::CODE_FUTURE_TIME;
    return absl::InvalidArgumentError(absl::StrCat(
        path, is_future ? "is in the future, of which no log can tell"
                        : "the daemon takes no heartbeat for it (" + refusal->reason() + ")"));
  }
  return absl::OkStatus();
}

absl::Status CheckMapStates(const Destination& destination, const v1::ImportMap& map) {
  std::map<std::string, std::string> words_by_path;
  const auto add_unless_special = [&](const std::string& path, const std::string& word) {
    if (!IsSkip(word) && !ParseAutomation(word)) words_by_path[path] = word;
  };
  for (const auto& [word, state] : map.states()) add_unless_special("states[" + word + "]", state);
  if (!map.default_state().empty()) add_unless_special("default_state", map.default_state());
  if (!map.between().empty()) words_by_path["between"] = map.between();

  for (const auto& [path, word] : words_by_path) {
    if (word.empty()) return absl::InvalidArgumentError(path + ": give a state, or skip");
    ASSIGN_OR_RETURN(const std::optional<std::string> why, WhyUnknown(destination, word));
    if (why) return absl::InvalidArgumentError(absl::StrCat(path, ": ", *why));
  }
  return absl::OkStatus();
}

}  // namespace fabtrack::importing

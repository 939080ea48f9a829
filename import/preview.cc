#include "import/preview.h"

#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/e10/names.h"
#include "import/batches.h"
#include "proto/support/timestamp.h"

namespace fabtrack::importing {
namespace {

// Events for one request. The daemon must get all those of a tool together.
struct PreviewLoad {
  // The daemon limits the events of a request, its bytes, and its memory once it is parsed.
  bool FitsWith(const PreviewLoad& other) const {
    return events.size() + other.events.size() <= 100'000 &&
           bytes + other.bytes <= size_t{12} << 20 && labels + other.labels <= 50'000;
  }

  void Add(v1::Event& event) {
    bytes += event.ByteSizeLong();
    labels += event.labels().size();
    events.Add()->Swap(&event);
  }

  google::protobuf::RepeatedPtrField<v1::Event> events;
  size_t bytes = 0;
  size_t labels = 0;
};

void AddFigures(const v1::Figures& part, v1::Figures& sum) {
  sum.set_failures(sum.failures() + part.failures());
  sum.set_unscheduled_down_hours(sum.unscheduled_down_hours() + part.unscheduled_down_hours());
  sum.set_scheduled_down_hours(sum.scheduled_down_hours() + part.scheduled_down_hours());
  if (!part.has_operations_hours()) return;
  sum.set_uptime_hours(sum.uptime_hours() + part.uptime_hours());
  sum.set_operations_hours(sum.operations_hours() + part.operations_hours());
}

// Up to now, the time since the last row would outweigh what an old log says.
void ChooseUptimePeriod(const Coverage& coverage, v1::ImportSummary& summary) {
  const auto choose = [](std::optional<int64_t> covered, const google::protobuf::Timestamp& row) {
    return covered ? absl::FromUnixMicros(*covered) : ToAbslTime(row);
  };
  const absl::Time from = choose(coverage.from, summary.first_time());
  const absl::Time to = choose(coverage.to, summary.last_time());
  if (from >= to) return;
  *summary.mutable_uptime_period()->mutable_from() = ToTimestamp(from);
  *summary.mutable_uptime_period()->mutable_to() = ToTimestamp(to);
}

// Takes events in the order of their entities' names, and previews them a few tools at a time.
class Previewer {
 public:
  Previewer(const Destination& destination, int64_t replaced_import_id, v1::ImportSummary& summary)
      : destination_(&destination), replaced_import_id_(replaced_import_id), summary_(&summary) {}

  absl::Status Add(v1::Event& event) {
    const std::string name = absl::AsciiStrToLower(event.entity());
    const std::string tool(e10::ToolNameOf(name));
    // "ct1-x" sorts between "ct1" and "ct1/a", so several tools can be unfinished at once. All the
    // names of a tool sort before the tool's own with a "0", the character after "/", added.
    while (!unfinished_.empty() && name >= unfinished_.back().folded_name + "0") {
      RETURN_IF_ERROR(FinishTool());
    }
    if (unfinished_.empty() || unfinished_.back().folded_name != tool) {
      unfinished_.push_back({.name = event.entity().substr(0, tool.size()), .folded_name = tool});
    }
    PreviewLoad& load = unfinished_.back().load;
    if (load.FitsWith({})) load.Add(event);
    return absl::OkStatus();
  }

  absl::Status Finish() {
    while (!unfinished_.empty()) RETURN_IF_ERROR(FinishTool());
    v1::PreviewImportRequest request;
    if (replaced_import_id_ != 0) {
      request.set_other_tools(true);
      request.mutable_previewed_tools()->Add(earlier_tools_.begin(), earlier_tools_.end());
    }
    return Ask(std::move(request));
  }

 private:
  struct ToolEvents {
    std::string name;
    std::string folded_name;
    PreviewLoad load;
  };

  absl::Status FinishTool() {
    ToolEvents tool = std::move(unfinished_.back());
    unfinished_.pop_back();
    if (!tool.load.FitsWith({})) {
      summary_->add_warnings(absl::StrCat("the figures before and after leave out ", tool.name,
                                          ", which has too many rows for a dry run to try"));
      earlier_tools_.push_back(tool.name);
      return absl::OkStatus();
    }
    if (!waiting_.FitsWith(tool.load)) RETURN_IF_ERROR(Ask({}));
    for (v1::Event& event : tool.load.events) waiting_.Add(event);
    waiting_tools_.push_back(tool.name);
    return absl::OkStatus();
  }

  absl::Status Ask(v1::PreviewImportRequest request) {
    constexpr int kMaxListedEntities = 1'000;
    request.set_replaced_import_id(replaced_import_id_);
    if (summary_->has_uptime_period()) *request.mutable_uptime_period() = summary_->uptime_period();
    *request.mutable_events() = std::exchange(waiting_, {}).events;
    earlier_tools_.insert(earlier_tools_.end(), waiting_tools_.begin(), waiting_tools_.end());
    waiting_tools_.clear();
    ASSIGN_OR_RETURN(const v1::Effect part, destination_->Preview(request));
    v1::Effect& sum = *summary_->mutable_effect();
    AddFigures(part.before(), *sum.mutable_before());
    AddFigures(part.after(), *sum.mutable_after());
    for (const v1::Effect::Entity& entity : part.entities()) {
      if (sum.entities_size() < kMaxListedEntities) *sum.add_entities() = entity;
    }
    return absl::OkStatus();
  }

  const Destination* destination_;
  int64_t replaced_import_id_;
  v1::ImportSummary* summary_;
  // The tools that may get more events. Each one's name begins with that of the one before it.
  std::vector<ToolEvents> unfinished_;
  // The finished tools for the next request, and those that it must leave out.
  PreviewLoad waiting_;
  std::vector<std::string> waiting_tools_;
  std::vector<std::string> earlier_tools_;
};

}  // namespace

absl::Status PreviewRows(const Destination& destination, const v1::ImportMap& map,
                         int64_t replaced_import_id, Staging& staging, v1::ImportSummary& summary) {
  ChooseUptimePeriod(staging.coverage, summary);
  Previewer previewer(destination, replaced_import_id, summary);
  RETURN_IF_ERROR(ForEachBatch(staging, map, [&previewer](EventBatch& batch) -> absl::Status {
    for (v1::Event& event : batch.events) RETURN_IF_ERROR(previewer.Add(event));
    return absl::OkStatus();
  }));
  return previewer.Finish();
}

absl::Status ForgoEffectIfDenied(const absl::Status& previewed, v1::ImportSummary& summary) {
  if (!absl::IsPermissionDenied(previewed)) return previewed;
  summary.clear_effect();
  summary.add_warnings(
      "the figures before and after are left out, as they need the role read or plan");
  return absl::OkStatus();
}

}  // namespace fabtrack::importing

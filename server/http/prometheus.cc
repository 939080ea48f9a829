#include "server/http/prometheus.h"

#include <prometheus/metric_family.h>
#include <prometheus/text_serializer.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <memory>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "core/base/status_macros.h"
#include "proto/support/enum_name.h"
#include "server/base/meters.h"
#include "server/http/connect.h"
#include "server/jobs/runner.h"
#include "server/services/cluster.h"
#include "server/services/history.h"
#include "server/services/maintenance.h"

namespace fabtrack::server {
namespace {

using prometheus::MetricFamily;
using prometheus::MetricType;
using SeriesLabels = std::vector<prometheus::ClientMetric::Label>;

MetricFamily Gauge(const std::string& name, const std::string& help) {
  return {.name = "fabtrack_" + name, .help = help, .type = MetricType::Gauge};
}

MetricFamily Counter(const std::string& name, const std::string& help) {
  return {.name = "fabtrack_" + name + "_total", .help = help, .type = MetricType::Counter};
}

void AddSeries(MetricFamily& family, SeriesLabels labels, double value) {
  prometheus::ClientMetric& series = family.metric.emplace_back();
  series.label = std::move(labels);
  series.gauge.value = series.counter.value = value;
}

MetricFamily Single(MetricFamily family, double value) {
  AddSeries(family, {}, value);
  return family;
}

std::vector<MetricFamily> ServiceFamilies(const Call& call, size_t open_calls) {
  MetricFamily items = Counter("ingest_items", "Events, readings and WIP levels that arrived.");
  AddSeries(items, {{"outcome", "stored"}}, call.meters->stored_items);
  AddSeries(items, {{"outcome", "refused"}}, call.meters->refused_items);
  AddSeries(items, {{"outcome", "duplicate"}}, call.meters->duplicate_items);

  MetricFamily calls = Counter("calls", "RPCs that have ended, over gRPC or HTTP.");
  for (const auto& [key, count] : call.meters->calls()) {
    AddSeries(calls, {{"method", key.first}, {"code", ConnectCode(key.second)}}, count);
  }

  using Stage = storage::Job::Stage;
  std::map<Stage, int64_t> tally = call.jobs->Tally();
  MetricFamily jobs = Gauge("jobs", "Jobs that have not ended.");
  AddSeries(jobs, {{"state", "queued"}}, tally[Stage::kQueued]);
  AddSeries(jobs, {{"state", "running"}}, tally[Stage::kRunning]);
  MetricFamily ended = Counter("jobs_ended", "Jobs that have ended.");
  AddSeries(ended, {{"state", "succeeded"}}, tally[Stage::kSucceeded]);
  AddSeries(ended, {{"state", "failed"}}, tally[Stage::kFailed]);
  AddSeries(ended, {{"state", "cancelled"}}, tally[Stage::kCancelled]);

  const Progress::Position position = call.tracker->position();
  const bool writable =
      call.tracker->health().ok() && (call.cluster == nullptr || call.cluster->Describe().quorum());
  return {
      items,
      calls,
      jobs,
      ended,
      Single(Gauge("open_calls", "RPCs under way, watch streams among them."), open_calls),
      Single(Gauge("reload_refused", "1 if the last reload of the settings was refused, or 0."),
             call.meters->reload_refused),
      Single(Gauge("writable", "1, or 0 while writes are refused."), writable),
      Single(Gauge("journal_revision", "The last revision that is on disk."), position.acked),
      Single(Gauge("projector_lag_revisions", "Revisions that the histories do not show yet."),
             position.acked - position.projected),
  };
}

void AddCluster(const Call& call, std::vector<MetricFamily>& families) {
  if (call.cluster == nullptr) return;
  const v1::GetClusterResponse cluster = call.cluster->Describe();
  const auto add = [&](const std::string& name, const std::string& help, double value) {
    families.push_back(Single(Gauge("cluster_" + name, help), value));
  };
  const bool has_leader = cluster.quorum() && !cluster.leader().empty();
  const Revision own = call.tracker == nullptr ? 0 : call.tracker->position().acked;
  add("quorum", "1 if this node reaches a quorum of etcd, or 0.", cluster.quorum());
  add("healthy", "1 if this node passes its health check, or 0.", cluster.problem().empty());
  add("has_leader", "1 if this node knows of a leader, or 0.", has_leader);
  add("is_leader", "1 if this node leads, or 0.", has_leader && cluster.leader() == cluster.node());
  add("epoch", "The number of elections so far.", cluster.epoch());
  add("lag_revisions", "Revisions of the cluster that this node's journal lacks.",
      std::max<Revision>(0, cluster.revision() - own));
  add("log_revisions", "Revisions that etcd holds.",
      cluster.revision() - cluster.trimmed_revision());
  add("etcd_bytes", "How much of etcd's database is in use.", cluster.etcd_bytes());
  add("etcd_quota_bytes", "How much of it may be used.", cluster.etcd_quota_bytes());
  MetricFamily present = Gauge("cluster_node_present", "1 if a node was lately heard from, or 0.");
  for (const v1::ClusterNode& node : cluster.nodes()) {
    AddSeries(present, {{"node", node.name()}}, node.role() != v1::ClusterNode::ROLE_ABSENT);
  }
  families.push_back(std::move(present));
}

void AddBackups(const Call& call, std::vector<MetricFamily>& families) {
  const Meters& meters = *call.meters;
  if (meters.backup_interval == 0) return;
  const Micros newest = meters.newest_backup;
  const int64_t interval_seconds = meters.backup_interval / kSecond;
  const int64_t age_seconds = (call.tracker->now() - newest) / kSecond;
  families.push_back(Single(Gauge("backup_interval_seconds", "How often a backup is scheduled."),
                            interval_seconds));
  families.push_back(
      Single(Gauge("backup_age_seconds", "The age of the newest scheduled backup, or +Inf."),
             IsReal(newest) ? static_cast<double>(age_seconds) : HUGE_VAL));
  MetricFamily tries = Counter("backups", "Scheduled backups that were tried.");
  AddSeries(tries, {{"outcome", "saved"}}, meters.saved_backups);
  AddSeries(tries, {{"outcome", "failed"}}, meters.failed_backups);
  families.push_back(std::move(tries));
}

absl::Status AddEquipment(const Call& call, std::vector<MetricFamily>& families) {
  MetricFamily states = Gauge("equipment_state", "1, with the entity's E10 state as a label.");
  MetricFamily since =
      Gauge("equipment_state_since_timestamp_seconds", "When the entity entered its state.");
  MetricFamily heard =
      Gauge("equipment_last_heard_timestamp_seconds", "The time of the entity's latest event.");
  v1::ListStatusesRequest request;
  do {
    v1::ListStatusesResponse page;
    RETURN_IF_ERROR(ListStatuses(call, request, page));
    for (const v1::EntityStatus& status : page.statuses()) {
      SeriesLabels labels = {{"entity", status.entity()},
                             {"kind", ShortName(v1::EntityKind_descriptor(), status.kind())},
                             {"tool_set", status.tool_set()}};
      if (status.has_state_since()) AddSeries(since, labels, status.state_since().seconds());
      if (status.has_last_heard()) AddSeries(heard, labels, status.last_heard().seconds());
      const v1::BasicState state = status.current().state();
      labels.push_back(
          {"state", state == v1::BASIC_STATE_UNSPECIFIED
                        ? "untracked"
                        : absl::AsciiStrToUpper(ShortName(v1::BasicState_descriptor(), state))});
      AddSeries(states, std::move(labels), 1);
    }
    request.set_page_token(page.next_page_token());
  } while (!request.page_token().empty());
  for (MetricFamily* family : {&states, &since, &heard}) families.push_back(std::move(*family));
  return absl::OkStatus();
}

// Reads the worklist as it is stored, so that a scrape never waits for a pass of the scheduler.
absl::StatusOr<std::vector<v1::Recommendation>> OpenRecommendations(const Call& call) {
  ASSIGN_OR_RETURN(const std::unique_ptr<Feed> feed,
                   WatchRecommendations(call, v1::WatchRecommendationsRequest()));
  std::vector<v1::Recommendation> open;
  v1::WatchRecommendationsResponse part;
  while (!part.has_revision()) {
    part.Clear();
    RETURN_IF_ERROR(feed->Next(part).status());
    open.insert(open.end(), part.recommendations().begin(), part.recommendations().end());
  }
  return open;
}

absl::Status AddPms(const Call& call, std::vector<MetricFamily>& families) {
  ASSIGN_OR_RETURN(const std::vector<v1::Recommendation> open, OpenRecommendations(call));
  const int64_t now = call.tracker->now() / kSecond;
  MetricFamily since =
      Gauge("pm_overdue_since_timestamp_seconds", "When the window of an overdue PM ended.");
  int64_t due = 0;
  int64_t held = 0;
  for (const v1::Recommendation& pm : open) {
    if (pm.earliest().seconds() > now) continue;
    ++due;
    if (!pm.may_start() && pm.state() != v1::Recommendation::STATE_DEFERRED) ++held;
    if (pm.latest().seconds() >= now) continue;
    AddSeries(since,
              {{"entity", pm.entity()},
               {"pm_class", pm.pm_class()},
               {"program", pm.program()},
               {"state", ShortName(v1::Recommendation::State_descriptor(), pm.state())}},
              pm.latest().seconds());
  }
  families.push_back(Single(Gauge("pms_due", "Open PMs whose window has begun."), due));
  families.push_back(
      Single(Gauge("pms_held", "PMs that are due, and that their release rule holds."), held));
  families.push_back(
      Single(Gauge("pms_overdue", "Open PMs whose window has ended."), std::ssize(since.metric)));
  families.push_back(std::move(since));
  return absl::OkStatus();
}

}  // namespace

std::string Scrape(const Call& call, size_t open_calls) {
  const bool is_open = call.tracker != nullptr;
  std::vector<MetricFamily> families;
  if (is_open) {
    // The projector's lag is measured first, since reading the states lets it catch up.
    families = ServiceFamilies(call, open_calls);
    AddBackups(call, families);
  }
  AddCluster(call, families);
  const bool readable = is_open && AddEquipment(call, families).ok() && AddPms(call, families).ok();
  families.push_back(Single(Gauge("readable", "1, or 0 if the states cannot be read."), readable));
  return prometheus::TextSerializer().Serialize(families);
}

}  // namespace fabtrack::server

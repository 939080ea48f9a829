#include "tests/server/sample_fab.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "fabtrack/v1/calendar.pb.h"
#include "fabtrack/v1/maintenance.pb.h"
#include "fabtrack/v1/reliability.pb.h"
#include "google/protobuf/util/json_util.h"
#include "google/protobuf/util/message_differencer.h"

namespace fabtrack::test {
namespace {

constexpr const char* kPlant = R"(
timezone: Asia/Taipei
strict_names: false
shifts: [{name: Day, start: "07:30"}, {name: Night, start: "19:30", days: [mon, tue, sat]}]
tools:
  - {name: E1, tool_set: Etch}
  - {name: E2, tool_set: Etch}
  - name: CT
    tool_set: Deposition
    modules: [{name: A}, {name: B}, {name: H, kind: support}, {name: M, kind: mainframe}]
    key_group: [H, M]
    process_sets: [{name: Either, steps: [[A, B]]}, {name: Both, steps: [A, B]}]
)";

constexpr const char* kPrograms = R"(
pm_programs:
  - name: etchers
    entities: E1
    release: availability
    health:
      window: 1
      pm_cost: 1
      breakdown_cost: 10
      limits: [{sensor: particles, target: 10, half_width: 1},
               {sensor: pressure, target: 40, half_width: 1}]
  - name: chambers
    tool_set: Deposition
    modules: [A, B]
    release: buffer
    max_wip: 3
    notice: 5d
    stale_after: 2h
    pm_classes:
      - {name: weekly, calendar_time: 7d, grace: 6h}
      - {name: kit, productive_time: 900h, cycles: 20, renews: true}
      - {name: monthly, calendar_time: 30d}
    health: {pm_cost: 2, breakdown_cost: 9, rule: remaining, period: 2h, grace: 3h,
             limits: {sensor: amps, recipe: oxide, target: 2, half_width: 3}}
  - {name: pumps, entities: Pump, pm_classes: {name: oil, calendar_time: 10d}}
)";

// Every field of an item, spellings that are tidied, and a refusal of nearly every kind.
constexpr const char* kUntidyBatch = R"(
source: mes
sequence: 7
events:
  - {entity: CT/H, time: 2024-03-04T00:00:00Z, state: SBY}
  - {entity: CT/M, time: 2024-03-04T00:00:00Z, state: standby}
  - {entity: " CT/B ", time: 2024-03-04T00:00:00.123456789Z, state: PRD}
  - {entity: CT/A, time: 2024-03-04T01:00:00Z, state: ENG}
  - {entity: CT/A, time: 2024-03-04T01:00:00Z, state: SBY}
  - {entity: CT/A, time: 2024-03-04T01:30:00Z, state: no such state}
  - {entity: CT/A, time: 2024-03-04T02:00:00Z, state: 53aB, reason: RF fault, attempted: ENG,
     pm_class: weekly, labels: {part: match, vendor: 東京, lot: ""},
     automation: {state: e116_busy, task_type: 4}}
  - {entity: CT/A, time: 2024-03-04T04:00:00Z, state: " 0000", fallback: true}
  - {entity: CT/A, time: 2024-03-04T05:00:00Z, cycles: 25, unit: lot 7, reason: started,
     automation: {state: gem_executing}}
  - {entity: CT/A, time: 2024-03-04T09:00:00Z, automation: {state: e116_blocked}}
  - {entity: CT/A, time: 2024-03-04T09:30:00Z, automation: {state: gem_setup, loading: true}}
  - {entity: CT/A, time: 2024-03-04T10:00:00Z, automation: {state: e116_busy, task_type: 5}}
  - {entity: CT/A, time: 2024-03-04T10:30:00Z, state: PRD, reason: back,
     automation: {state: e116_busy, task_type: 2}}
  - {entity: CT/H, time: 2024-03-05T00:00:00Z, state: "UDT/Repair, equipment-related"}
  - {entity: CT/H, time: 2024-03-05T03:00:00Z, state: SBY, cycles: 0}
  - {entity: CT, time: 2024-03-05T04:00:00Z, state: PRD}
  - {entity: CT/B, time: 2099-01-01T00:00:00Z, state: PRD}
  - {entity: "", time: 2024-03-05T04:00:00Z, state: PRD}
  - {entity: Pump, time: 2024-03-04T00:00:00Z, state: PRD}
  - {entity: Old, time: 1970-01-02T00:00:00Z, state: NST}
readings:
  - {entity: CT/A, time: 2024-03-04T11:00:00Z, recipe: oxide, sensors: {volts: -1.5, amps: 3}}
  - {entity: CT/B, time: 2024-03-04T11:00:00Z, score: 101}
  - {entity: CT/B, time: 2024-03-04T12:00:00Z, score: 61.5}
wip_levels:
  - {tool_set: " Deposition", time: 2024-03-04T00:00:00Z, wip: 4}
  - {tool_set: Nowhere, time: 2024-03-04T00:00:00Z, wip: 1}
  - {tool_set: Etch, time: 2024-03-04T00:00:00Z, wip: -1}
)";

// E1 fails ten times, each after its particles have drifted for 20 hours, and then drifts again.
v1::Batch WearBatch() {
  auto batch = FromYaml<v1::Batch>("{source: fdc, sequence: 1}");
  google::protobuf::Timestamp now = Time("00:00");
  const auto enter = [&](const std::string& entity, const std::string& state) {
    *(*batch.add_events() = StateEvent("00:00", entity, state)).mutable_time() = now;
  };
  const auto pass = [&](int64_t hours) { now.set_seconds(now.seconds() + (3'600 * hours)); };
  const auto work = [&](int hours, int drifting_hours) {
    enter("E1", "PRD");
    for (int hour = 1; hour <= hours + drifting_hours; ++hour) {
      pass(1);
      v1::Reading& reading = *batch.add_readings();
      reading.set_entity("E1");
      *reading.mutable_time() = now;
      (*reading.mutable_sensors())["particles"] = 10.125 + (std::max(0, hour - hours) / 32.0);
      (*reading.mutable_sensors())["pressure"] = 40.125;
    }
  };
  enter("E2", "PRD");
  enter("E1", "4300");
  pass(1);
  for (int life = 0; life < 10; ++life) {
    work(30 + (5 * life), 20);
    enter("E1", "5300");
    batch.mutable_events()->rbegin()->set_reason(life % 3 == 0 ? "arcing" : "particles");
    pass(1 + (life % 4));
  }
  work(50, 18);
  EXPECT_EQ(now.seconds(), SampleEnd().seconds());
  return batch;
}

template <class Response, class Request>
Response Do(const TestDaemon& daemon, const std::string& request = "{}") {
  return Require(daemon.Ask<Response, Request>(request));
}

int64_t Amend(const TestDaemon& daemon, const std::string& fields) {
  return Do<v1::CreateAmendmentResponse, v1::CreateAmendmentRequest>(
             daemon, "amendment: {author: night shift, grounds: the logbook, " + fields + "}")
      .amendment()
      .id();
}

void AddAmendments(const TestDaemon& daemon) {
  Amend(daemon, R"(entity: CT/A, state: "4500", reason: 校正,
                   period: {from: 2024-03-04T06:00:00Z, to: 2024-03-04T07:00:00Z})");
  Amend(daemon, R"(entity: CT/H, reason: "",
                   period: {from: 2024-03-05T00:00:00Z, to: 2024-03-05T01:00:00Z})");
  const int64_t mistake = Amend(daemon, R"(entity: E2, state: NST,
                   period: {from: 2024-03-04T07:00:00Z, to: 2024-03-04T08:00:00Z})");
  Do<v1::RevokeAmendmentResponse, v1::RevokeAmendmentRequest>(
      daemon, absl::StrCat("{author: day shift, grounds: wrong tool, id: ", mistake, "}"));
}

// Sends one file's worth of rows for an import that is open, and finishes it.
void SendImport(const TestDaemon& daemon, int64_t id, const std::string& rows) {
  daemon.SendBatch(FromYaml<v1::Batch>(absl::StrCat("{import_id: ", id, ", ", rows, "}")));
  Do<v1::FinishImportResponse, v1::FinishImportRequest>(
      daemon,
      absl::StrCat("{counts: {rows_read: 2, first_time: 2024-03-04T01:00:00Z}, id: ", id, "}"));
}

void MakeAndMendMistakes(const TestDaemon& daemon) {
  const std::string signature = "author: day shift, grounds: a slip, ";
  const int64_t first =
      Do<v1::StartImportResponse, v1::StartImportRequest>(daemon, "files: {name: saws.csv}").id();
  SendImport(daemon, first, "events: {entity: Saw, time: 2024-03-04T09:00:00Z, state: UDT}");
  const int64_t second =
      Do<v1::StartReplacementResponse, v1::StartReplacementRequest>(
          daemon, absl::StrCat("{", signature, "replaced_import_id: ", first, "}"))
          .id();
  SendImport(daemon, second, R"(events: [{entity: Saw, time: 2024-03-04T01:00:00Z, state: UDT},
                                         {entity: Saww, time: 2024-03-04T02:00:00Z, state: PRD},
                                         {entity: Saw, time: 2024-03-05T00:00:00Z, heartbeat: true}])");
  daemon.Send({StateEvent("03:00", "Saw", "NST"), StateEvent("03:00", "junk", "NST")}, "trial");
  Do<v1::RetractResponse, v1::RetractRequest>(
      daemon, "{" + signature + "selection: {source: trial, entities: Saw}}");
  Do<v1::RemoveEntityResponse, v1::RemoveEntityRequest>(daemon, "{" + signature + "entity: junk}");
  Do<v1::MergeEntityResponse, v1::MergeEntityRequest>(daemon,
                                                      "{" + signature + "entity: Saww, into: Saw}");
  Do<v1::RenameEntityResponse, v1::RenameEntityRequest>(
      daemon, "{" + signature + "entity: Saw, new_name: Dicer}");
  const int64_t retirement =
      Do<v1::RetireEntityResponse, v1::RetireEntityRequest>(
          daemon, "{" + signature + "entity: Dicer, time: 2024-03-04T05:00:00Z}")
          .correction()
          .id();
  Do<v1::RevokeCorrectionResponse, v1::RevokeCorrectionRequest>(
      daemon, absl::StrCat("{", signature, "id: ", retirement, "}"));
}

void LearnLimits(const TestDaemon& daemon) {
  v1::Batch baseline;
  for (int i = 0; i < 10; ++i) {
    *baseline.add_readings() = FromYaml<v1::Reading>(
        absl::StrCat("{entity: CT/B, time: 2024-03-06T00:0", i,
                     ":00Z, recipe: oxide, sensors: {amps: 3, rpm: ", i % 2, "}}"));
  }
  daemon.SendBatch(baseline);
  Do<v1::LearnLimitsResponse, v1::LearnLimitsRequest>(
      daemon, "{entities: CT/B, by_recipe: true, period: {from: 2024-03-06T00:00:00Z}}");
}

void RunJobs(const TestDaemon& daemon) {
  // The daemon fits the etchers by itself.
  while (!daemon.Ask<v1::GetModelResponse, v1::GetModelRequest>("program: etchers").ok()) continue;
  daemon.Await(Do<v1::ListJobsResponse, v1::ListJobsRequest>(daemon).jobs(0).id());
  for (const char* work : {
           "fit: {program: chambers}",
           "backtest: {program: etchers}",
           "backtest: {program: chambers}",  // It fails, for want of lives.
           R"yaml(net: {method: solve, net: {places: [{name: up, tokens: "1"}, {name: down}],
                    transitions: [{name: fail, rate: "1", takes: {up: "1"}, gives: {down: "1"}},
                                  {name: mend, rate: "9", takes: {down: "1"}, gives: {up: "1"}}],
                    measures: {name: uptime, value: "mean(up)"}}})yaml",
       }) {
    Require(daemon.Run(FromYaml<v1::Work>(work)));
  }
}

// The start of a planner's request about the open recommendation of that entity and class.
std::string About(const TestDaemon& daemon, const std::string& entity,
                  const std::string& pm_class) {
  const auto open = Do<v1::ListRecommendationsResponse, v1::ListRecommendationsRequest>(
      daemon, "entities: " + entity);
  for (const v1::Recommendation& each : open.recommendations()) {
    if (each.pm_class() == pm_class) return absl::StrCat("{planner: day shift, id: ", each.id());
  }
  ADD_FAILURE() << entity << " has no recommendation of class " << pm_class;
  return "{";
}

void DecideOnPms(const TestDaemon& daemon) {
  Do<v1::AcceptRecommendationResponse, v1::AcceptRecommendationRequest>(
      daemon, About(daemon, "CT/A", "weekly") + "}");
  Do<v1::DeferRecommendationResponse, v1::DeferRecommendationRequest>(
      daemon, About(daemon, "CT/A", "kit") + ", grounds: no kit, until: 2024-05-01T00:00:00Z}");
  Do<v1::DismissRecommendationResponse, v1::DismissRecommendationRequest>(
      daemon, About(daemon, "CT/A", "monthly") + ", grounds: done by the vendor}");
  Do<v1::DismissRecommendationResponse, v1::DismissRecommendationRequest>(
      daemon, About(daemon, "E1", "") + ", grounds: a dirty sensor}");
  v1::Event pm = StateEvent("2024-04-06T00:00:00Z", "CT/B", "4300");
  pm.set_pm_class("weekly");
  daemon.Send({pm, StateEvent("2024-04-06T02:00:00Z", "CT/B", "PRD")});
  // The scheduler withdraws the pump's recommendation.
  Require(daemon.Apply("pm_programs: {name: pumps, retired: true}"));
  Do<v1::ListRecommendationsResponse, v1::ListRecommendationsRequest>(daemon);
}

void PlanPms(const TestDaemon& daemon) {
  Require(daemon.Apply(R"(
    crews: {name: ash, technicians: 1, shifts: {Day: 2},
            exceptions: {from: 2024-04-08T00:00:00Z, to: 2024-04-09T00:00:00Z, technicians: 0}}
    pm_programs: {name: ashers, entities: E2, release: scheduled, horizon: 10d, pm_classes:
      {name: clean, calendar_time: 40d, duration: 3h, crew: ash, early: 1d, shifts: Day}})"));
  Do<v1::SetDemandForecastResponse, v1::SetDemandForecastRequest>(
      daemon, R"(forecast: {tool_set: Ash, start: 2024-04-08T00:00:00Z, step: 12h,
                            demand: [0.5, 1], work_per_wip: 30m})");
  Do<v1::PinPmResponse, v1::PinPmRequest>(
      daemon, R"({id: "E2:clean:1", start: 2024-04-12T01:00:00Z, planner: day shift})");
  Do<v1::CreateCalendarFeedResponse, v1::CreateCalendarFeedRequest>(
      daemon, "feed: {name: ash crew, selection: {crew: ash, next: 7d}}");
  Do<v1::ListRecommendationsResponse, v1::ListRecommendationsRequest>(daemon);
}

std::unique_ptr<google::protobuf::Message> NewMessage(const std::string& type) {
  const auto* descriptor =
      google::protobuf::DescriptorPool::generated_pool()->FindMessageTypeByName("fabtrack.v1." +
                                                                                type);
  return std::unique_ptr<google::protobuf::Message>(
      google::protobuf::MessageFactory::generated_factory()->GetPrototype(descriptor)->New());
}

// Calls the RPC of that name, which must have one of `Responses` as its response.
template <class... Responses>
std::unique_ptr<google::protobuf::Message> CallOneOf(const TestDaemon& daemon,
                                                     const std::string& rpc,
                                                     const google::protobuf::Message& request) {
  auto response = NewMessage(rpc + "Response");
  const auto call_if_named = [&]<class Response>() {
    if (response->GetDescriptor() != Response::descriptor()) return false;
    response->CopyFrom(Require(daemon.client().Call<Response>(request)));
    return true;
  };
  EXPECT_TRUE((call_if_named.template operator()<Responses>() || ...)) << rpc;
  return response;
}

std::unique_ptr<google::protobuf::Message> Call(const TestDaemon& daemon, const std::string& rpc,
                                                const google::protobuf::Message& request) {
  return CallOneOf<v1::GetJobResponse, v1::GetModelResponse, v1::GetPlantResponse,
                   v1::GetPrognosisResponse, v1::GetSourceResponse, v1::ListAmendmentsResponse,
                   v1::ListAnalysesResponse, v1::ListFailuresResponse, v1::ListHealthResponse,
                   v1::ListIntervalsResponse, v1::ListJobsResponse, v1::ListRecommendationsResponse,
                   v1::ListReportsResponse, v1::ListScoresResponse, v1::ListStatusesResponse,
                   v1::QualifyResponse, v1::RankCausesResponse, v1::SendBatchResponse,
                   v1::SummarizeDowntimeResponse, v1::ListImportsResponse,
                   v1::ListCorrectionsResponse, v1::ListEventsResponse, v1::ListPlannedPmsResponse,
                   v1::GetDemandForecastResponse, v1::ListCalendarFeedsResponse>(daemon, rpc,
                                                                                 request);
}

std::string JsonOf(const google::protobuf::Message& message) {
  std::string json;
  EXPECT_TRUE(google::protobuf::util::MessageToJsonString(message, &json).ok());
  return json;
}

std::unique_ptr<google::protobuf::Message> FromJson(const std::string& type,
                                                    const std::string& json) {
  std::unique_ptr<google::protobuf::Message> message = NewMessage(type);
  EXPECT_TRUE(google::protobuf::util::JsonStringToMessage(json, message.get()).ok()) << json;
  return message;
}

void DropAdditionsSinceFormat1(v1::GetPrognosisResponse& outlook) {
  const auto drop_interval = [](auto& message) {
    message.clear_remaining_life_median_hours();
    message.clear_remaining_life_low_hours();
    message.clear_remaining_life_high_hours();
  };
  outlook.clear_reason();
  outlook.mutable_health()->clear_method();
  drop_interval(*outlook.mutable_health());
  if (!outlook.has_prognosis()) return;
  drop_interval(*outlook.mutable_prognosis());
  outlook.mutable_prognosis()->clear_risk_before_next_pm();
}

// Takes out of `response` what the release of format 1 did not have.
void DropAdditionsSinceFormat1(google::protobuf::Message& response) {
  if (auto* list = dynamic_cast<v1::ListReportsResponse*>(&response)) {
    for (v1::Report& report : *list->mutable_reports()) {
      auto& warnings = *report.mutable_warnings();
      const auto is_new = [](const v1::Warning& each) {
        return each.kind() >= v1::Warning::KIND_SILENT_TOOL;
      };
      warnings.erase(std::remove_if(warnings.begin(), warnings.end(), is_new), warnings.end());
    }
  } else if (auto* pms = dynamic_cast<v1::ListRecommendationsResponse*>(&response)) {
    for (v1::Recommendation& pm : *pms->mutable_recommendations()) pm.clear_may_start();
  } else if (auto* intervals = dynamic_cast<v1::ListIntervalsResponse*>(&response)) {
    intervals->clear_warnings();
  } else if (auto* analyses = dynamic_cast<v1::ListAnalysesResponse*>(&response)) {
    for (auto& analysis : *analyses->mutable_analyses())
      analysis.mutable_trend()->clear_standard_verdict();
  } else if (auto* model = dynamic_cast<v1::GetModelResponse*>(&response)) {
    model->mutable_model()->clear_method();
    model->mutable_model()->clear_reason();
  } else if (auto* healths = dynamic_cast<v1::ListHealthResponse*>(&response)) {
    for (v1::Health& health : *healths->mutable_healths()) health.clear_method();
  } else if (auto* outlook = dynamic_cast<v1::GetPrognosisResponse*>(&response)) {
    DropAdditionsSinceFormat1(*outlook);
  }
}

}  // namespace

google::protobuf::Timestamp SampleEnd() { return Time("2024-04-07T01:00:00Z"); }

v1::Batch UntidyBatch() {
  auto batch = FromYaml<v1::Batch>(kUntidyBatch);
  batch.mutable_readings(0)->set_score(std::nan(""));
  (*batch.mutable_readings(0)->mutable_sensors())["broken"] = INFINITY;
  return batch;
}

void FillWithSample(TestDaemon& daemon) {
  daemon.SetNow(SampleEnd());
  Require(daemon.Apply(kPlant));
  Require(daemon.Apply("effective_from: 2024-03-20T00:00:00Z\ntools: {name: E2, tool_set: Ash}"));
  EXPECT_THAT(daemon.SendBatch(WearBatch()).refusals(), testing::IsEmpty());
  EXPECT_THAT(daemon.SendBatch(UntidyBatch()).refusals(), testing::SizeIs(8));
  AddAmendments(daemon);
  MakeAndMendMistakes(daemon);
  Require(daemon.Apply(kPrograms));
  LearnLimits(daemon);
  RunJobs(daemon);
  DecideOnPms(daemon);
  PlanPms(daemon);
}

std::string RecordAnswers(const TestDaemon& daemon) {
  std::string answers;
  const auto call = [&](const std::string& rpc, const google::protobuf::Message& request) {
    const auto response = Call(daemon, rpc, request);
    absl::StrAppend(&answers, rpc, "\t", JsonOf(request), "\t", JsonOf(*response), "\n");
  };
  const auto ask = [&](const std::string& rpc, const std::string& yaml = "{}") {
    const auto request = NewMessage(rpc + "Request");
    ReadYamlInto(yaml, *request);
    call(rpc, *request);
  };
  const std::string period = "period: {from: 2024-03-04T00:00:00Z, to: 2024-04-07T00:00:00Z}";
  const std::string scope = "scope: {entities: [E1, CT], " + period + "}";
  for (const char* rpc : {"GetPlant", "ListStatuses", "ListAmendments", "ListRecommendations",
                          "ListHealth", "ListJobs", "ListImports", "ListCorrections"}) {
    ask(rpc);
  }
  ask("ListEvents", "entities: [Dicer, junk]");
  ask("ListIntervals",
      "{entities: [E1, E2, CT, CT/Either, CT/Both, CT/A, CT/B, CT/H], " + period + "}");
  ask("ListReports", period);
  ask("ListReports", "{tool_set: Etch, pool: true, by: week, " + period + "}");
  for (const char* rpc : {"ListFailures", "SummarizeDowntime", "RankCauses", "ListAnalyses"}) {
    ask(rpc, scope);
  }
  ask("Qualify", "{mtbf: 40, " + scope + "}");
  ask("ListRecommendations", "closed: true");
  ask("ListScores", "{entity: CT/B, " + period + "}");
  ask("GetPrognosis", "entity: E1");
  ask("GetModel", "program: etchers");
  ask("GetModel", "program: chambers");
  const auto jobs = Do<v1::ListJobsResponse, v1::ListJobsRequest>(daemon);
  for (const v1::Job& job : jobs.jobs()) ask("GetJob", absl::StrCat("id: ", job.id()));
  ask("ListPlannedPms", "selection: {crew: ash}");
  ask("GetDemandForecast", "tool_set: Ash");
  ask("ListCalendarFeeds");
  ask("GetSource", "source: mes");
  v1::SendBatchRequest resend;
  *resend.mutable_batch() = UntidyBatch();
  call("SendBatch", resend);
  return answers;
}

void ExpectAnswers(const TestDaemon& daemon, const std::string& answers, int format) {
  // The last digits of a confidence bound may depend on the machine's mathematics library.
  google::protobuf::util::DefaultFieldComparator numbers;
  numbers.set_float_comparison(google::protobuf::util::DefaultFieldComparator::APPROXIMATE);
  numbers.SetDefaultFractionAndMargin(1e-9, 0);
  ASSERT_NE(answers, "");
  for (const absl::string_view line : absl::StrSplit(answers, '\n', absl::SkipEmpty())) {
    const std::vector<std::string> cells = absl::StrSplit(line, '\t');
    const std::string& rpc = cells.at(0);
    auto response = Call(daemon, rpc, *FromJson(rpc + "Request", cells.at(1)));
    if (format == 1) {
      // That release was wrong to leave E2 out of its tool set for the time before it moved.
      if (absl::StrContains(cells.at(1), R"("toolSet":"Etch")")) continue;
      DropAdditionsSinceFormat1(*response);
      response = FromJson(rpc + "Response",
                          absl::StrReplaceAll(JsonOf(*response), {{", and alarms by limits", ""}}));
    }
    std::string differences;
    {
      google::protobuf::util::MessageDifferencer differencer;
      differencer.set_field_comparator(&numbers);
      differencer.set_report_ignores(false);
      // The first pass over format 1 stores whether the accepted PM may start, in a new revision.
      const auto* revision = response->GetDescriptor()->FindFieldByName("revision");
      if (format == 1 && revision != nullptr) differencer.IgnoreField(revision);
      differencer.ReportDifferencesToString(&differences);
      differencer.Compare(*FromJson(rpc + "Response", cells.at(2)), *response);
    }
    EXPECT_EQ(differences, "") << rpc << " " << cells.at(1).substr(0, 200);
  }
}

}  // namespace fabtrack::test

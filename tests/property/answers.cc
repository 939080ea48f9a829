#include "tests/property/answers.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "clients/cpp/pages.h"
#include "fabtrack/v1/health.pb.h"
#include "fabtrack/v1/maintenance.pb.h"
#include "fabtrack/v1/reliability.pb.h"
#include "tests/property/checks.h"
#include "tests/property/wire.h"
#include "tests/support/value.h"

namespace fabtrack::model {
namespace {

using test::Require;

// Gives all pages as one response, without its revision.
template <class Response, class Request>
absl::StatusOr<Response> AskAllPages(const Client& client, const Request& request) {
  Response all;
  RETURN_IF_ERROR(ForEachPage<Response>(client, request, [&](const Response& page) {
    all.MergeFrom(page);
    return absl::OkStatus();
  }));
  all.clear_revision();
  all.clear_next_page_token();
  return all;
}

std::string TextOf(const google::protobuf::Message& message) {
  return absl::AsciiStrToLower(message.DebugString());
}

// That a name or a tool set is unknown is an answer too.
template <class Response, class Request>
std::string Answer(const Client& client, const Request& request) {
  const absl::StatusOr<Response> response = AskAllPages<Response>(client, request);
  return absl::IsNotFound(response.status()) ? "not found" : TextOf(Require(response));
}

void AskOfPeriod(const Client& client, const v1::Scope& scope, const std::string& label,
                 Answers& answers) {
  const auto scoped = [&](auto request) {
    *request.mutable_period() = scope.period();
    if (scope.has_as_of()) *request.mutable_as_of() = scope.as_of();
    return request;
  };
  v1::ListReportsRequest reports = scoped(v1::ListReportsRequest());
  answers["reports" + label] = Answer<v1::ListReportsResponse>(client, reports);
  if (scope.entities().empty()) return;
  reports.set_pool(true);
  answers["the pool's report" + label] = Answer<v1::ListReportsResponse>(client, reports);
  reports.set_pool(false);
  reports.set_tool_set("etch");
  answers["the tool set's report" + label] = Answer<v1::ListReportsResponse>(client, reports);

  v1::ListIntervalsRequest intervals = scoped(v1::ListIntervalsRequest());
  *intervals.mutable_entities() = scope.entities();
  intervals.set_page_size(10'000);
  answers["intervals" + label] = Answer<v1::ListIntervalsResponse>(client, intervals);
  for (const std::string& entity : scope.entities()) {
    v1::ListFailuresRequest failures;
    *failures.mutable_scope() = scope;
    failures.mutable_scope()->clear_entities();
    failures.mutable_scope()->add_entities(entity);
    answers[absl::StrCat("the failures of ", entity, label)] =
        Answer<v1::ListFailuresResponse>(client, failures);
  }
}

std::string AskEvents(const Client& client) {
  v1::ListEventsRequest request;
  request.set_in_force_only(true);
  request.set_page_size(97);  // Small, so that pages end in all sorts of places.
  const auto response = Require(AskAllPages<v1::ListEventsResponse>(client, request));
  std::string text;
  for (const v1::ReceivedEvent& each : response.events()) {
    absl::StrAppend(&text, each.event().ShortDebugString(), " ",
                    v1::ReceivedEvent::Fate_Name(each.fate()), "\n");
  }
  return absl::AsciiStrToLower(text);
}

v1::GetPlantResponse AskAllDefinitions(const Client& client) {
  v1::GetPlantRequest request;
  request.set_all_definitions(true);
  request.set_page_size(3);
  return Require(AskAllPages<v1::GetPlantResponse>(client, request));
}

// All that is, or ever was, a module or a process set.
Names AskDefinedParts(const Client& client) {
  const v1::GetPlantResponse response = AskAllDefinitions(client);
  Names parts;
  for (const v1::Tool& tool : response.plant().tools()) {
    const auto add = [&](const auto& part) {
      parts.insert(absl::AsciiStrToLower(tool.name() + "/" + part.name()));
    };
    std::ranges::for_each(tool.modules(), add);
    std::ranges::for_each(tool.process_sets(), add);
  }
  return parts;
}

// A program keeps the names that it was given, so only the advice shows whom it covers.
std::string AskPlant(const Client& client) {
  v1::GetPlantResponse response = AskAllDefinitions(client);
  for (v1::PmProgram& program : *response.mutable_plant()->mutable_pm_programs())
    program.clear_entities();
  return TextOf(response);
}

// Only a daemon that has had retracted readings can tell that limits were learned from them.
std::string AskHealth(const Client& client) {
  auto response = Require(AskAllPages<v1::ListHealthResponse>(client, v1::ListHealthRequest()));
  for (v1::Health& health : *response.mutable_healths()) {
    for (std::string& note : std::exchange(*health.mutable_notes(), {})) {
      if (!absl::StrContains(note, "retracted")) health.add_notes(std::move(note));
    }
  }
  return TextOf(response);
}

// The window of an upcoming PM is a forecast, which is not renewed for every small change.
std::string AskAdvice(const Client& client) {
  const auto response = Require(
      AskAllPages<v1::ListRecommendationsResponse>(client, v1::ListRecommendationsRequest()));
  std::multiset<std::string> lines;
  for (v1::Recommendation advice : response.recommendations()) {
    if (advice.state() == v1::Recommendation::STATE_UPCOMING) continue;
    advice.clear_id();
    advice.clear_update_time();
    advice.clear_reason();
    lines.insert(absl::AsciiStrToLower(advice.ShortDebugString()));
  }
  return absl::StrJoin(lines, "\n");
}

std::string FiguresText(const v1::Figures* figures) {
  if (figures == nullptr) return "nothing";
  return absl::StrFormat("%d failures, %.9f h of UDT and %.9f h of SDT", figures->failures(),
                         figures->unscheduled_down_hours(), figures->scheduled_down_hours());
}

bool AreAlike(const v1::Figures* a, const v1::Figures* b) {
  if (a == nullptr || b == nullptr) return a == b;
  constexpr double kRoundingHours = 1e-10;
  const auto near = [&](double x, double y) {
    return std::abs(x - y) <= kRoundingHours + 1e-14 * std::abs(x);
  };
  return a->failures() == b->failures() &&
         near(a->unscheduled_down_hours(), b->unscheduled_down_hours()) &&
         near(a->scheduled_down_hours(), b->scheduled_down_hours());
}

v1::Figures Sum(v1::Figures a, const v1::Figures& b) {
  a.set_failures(a.failures() + b.failures());
  a.set_unscheduled_down_hours(a.unscheduled_down_hours() + b.unscheduled_down_hours());
  a.set_scheduled_down_hours(a.scheduled_down_hours() + b.scheduled_down_hours());
  return a;
}

const v1::Figures* FiguresOf(const PlantFigures& plant, const std::string& entity) {
  const auto found = plant.entities.find(entity);
  return found == plant.entities.end() ? nullptr : &found->second;
}

}  // namespace

std::vector<std::string> EntitiesOf(const Client& client) {
  const auto response =
      Require(AskAllPages<v1::ListStatusesResponse>(client, v1::ListStatusesRequest()));
  std::vector<std::string> names;
  for (const v1::EntityStatus& status : response.statuses())
    names.push_back(absl::AsciiStrToLower(status.entity()));
  return names;
}

Answers AskHistories(const Client& client, const std::vector<std::string>& entities, Period period,
                     const std::optional<v1::AsOf>& as_of) {
  Answers answers;
  v1::Scope scope;
  scope.mutable_entities()->Add(entities.begin(), entities.end());
  if (as_of) *scope.mutable_as_of() = *as_of;
  *scope.mutable_period() = ToWire(kAllTime);
  AskOfPeriod(client, scope, "", answers);
  *scope.mutable_period() = ToWire(period);
  AskOfPeriod(client, scope, " in the period", answers);
  return answers;
}

Answers AskEverything(const Client& client, Period period) {
  const std::vector<std::string> entities = EntitiesOf(client);
  Answers answers = AskHistories(client, entities, period);
  answers["all entities"] = absl::StrJoin(entities, "\n");
  answers["all events in force"] = AskEvents(client);
  answers["the plant"] = AskPlant(client);
  answers["the worklist"] = AskAdvice(client);
  answers["statuses"] = Answer<v1::ListStatusesResponse>(client, v1::ListStatusesRequest());
  answers["wip levels"] = Answer<v1::ListWipLevelsResponse>(client, v1::ListWipLevelsRequest());
  answers["limits"] = Answer<v1::ListLearnedLimitsResponse>(client, v1::ListLearnedLimitsRequest());
  answers["the health"] = AskHealth(client);
  v1::ListReadingsRequest readings;
  readings.set_page_size(23);
  answers["all readings"] = Answer<v1::ListReadingsResponse>(client, readings);
  for (const std::string& entity : entities) {
    v1::ListScoresRequest scores;
    scores.set_entity(entity);
    *scores.mutable_period() = ToWire(kAllTime);
    answers["the scores of " + entity] = Answer<v1::ListScoresResponse>(client, scores);
  }
  return answers;
}

std::string Difference(const Answers& actual, const Answers& expected) {
  for (const auto& [question, answer] : expected) {
    const auto found = actual.find(question);
    if (found == actual.end()) return "there is no answer about " + question;
    if (found->second == answer) continue;
    const std::vector<std::string> ours = absl::StrSplit(found->second, '\n');
    const std::vector<std::string> theirs = absl::StrSplit(answer, '\n');
    const int64_t line = std::ranges::mismatch(ours, theirs).in1 - ours.begin();
    const auto around = [&](const std::vector<std::string>& lines) {
      return absl::StrJoin(lines.begin() + std::max<int64_t>(line - 8, 0),
                           lines.begin() + std::min<int64_t>(line + 4, std::ssize(lines)), "\n");
    };
    return absl::StrCat("in ", question, ", line ", line + 1, " differs:\n", around(ours),
                        "\n-- instead of --\n", around(theirs));
  }
  return actual.size() == expected.size() ? "" : "there are answers about more entities";
}

PlantFigures AskFigures(const Client& client) {
  v1::ListReportsRequest request;
  *request.mutable_period() = ToWire(kAllTime);
  const auto response = Require(AskAllPages<v1::ListReportsResponse>(client, request));
  const Names parts = AskDefinedParts(client);
  PlantFigures plant;
  for (const v1::Report& report : response.reports()) {
    v1::Figures& figures = plant.entities[absl::AsciiStrToLower(report.entity())];
    figures.set_failures(report.quantities().failures());
    figures.set_unscheduled_down_hours(report.quantities().unscheduled_down_hours());
    figures.set_scheduled_down_hours(report.quantities().scheduled_down_hours());
    if (!parts.contains(absl::AsciiStrToLower(report.entity())))
      plant.total = Sum(plant.total, figures);
  }
  return plant;
}

std::string Difference(const v1::Effect& effect, const PlantFigures& before,
                       const PlantFigures& after) {
  std::string text;
  const auto compare = [&](const std::string& what, const v1::Figures* foretold,
                           const v1::Figures* real) {
    if (AreAlike(foretold, real)) return;
    absl::StrAppend(&text, "the dry run gives ", what, " ", FiguresText(foretold), " instead of ",
                    FiguresText(real), "\n");
  };
  Names unlisted;
  for (const auto& [entity, figures] : before.entities) unlisted.insert(entity);
  for (const auto& [entity, figures] : after.entities) unlisted.insert(entity);
  for (const v1::Effect::Entity& each : effect.entities()) {
    const std::string entity = absl::AsciiStrToLower(each.entity());
    unlisted.erase(entity);
    compare(entity + " before", each.has_before() ? &each.before() : nullptr,
            FiguresOf(before, entity));
    compare(entity + " after", each.has_after() ? &each.after() : nullptr,
            FiguresOf(after, entity));
  }
  for (const std::string& entity : unlisted) {
    compare("no change to " + entity + ", so", FiguresOf(before, entity), FiguresOf(after, entity));
  }
  // The tools that it does not touch are the same before and after.
  const v1::Figures foretold = Sum(effect.after(), before.total);
  const v1::Figures real = Sum(effect.before(), after.total);
  compare("a change of the sums that makes", &foretold, &real);
  return text;
}

}  // namespace fabtrack::model

#include "clients/cli/commands/report_audit.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <set>
#include <string>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "clients/cli/output/audit_sheet.h"
#include "clients/cli/support/audit.h"
#include "clients/cli/support/text.h"
#include "core/base/counted.h"
#include "core/base/status_macros.h"
#include "fabtrack/v1/history.pb.h"
#include "proto/support/time_text.h"
#include "proto/support/timestamp.h"

namespace fabtrack::cli {
namespace {

std::string FoldedToolOf(const std::string& entity) {
  return absl::AsciiStrToLower(entity.substr(0, entity.find('/')));
}

std::vector<std::string> EntitiesOf(const v1::Report& report) {
  if (report.members().empty()) return {report.entity()};
  return {report.members().begin(), report.members().end()};
}

std::set<std::string> FoldedToolsOf(const v1::Report& report) {
  std::set<std::string> tools;
  for (const std::string& entity : EntitiesOf(report)) tools.insert(FoldedToolOf(entity));
  return tools;
}

// An amendment of a module bears on its tool and process sets. One that only meets the period's
// edge can still decide whether a failure begins there, or how long it is.
absl::StatusOr<std::vector<v1::AuditRecord>> AmendmentsTouching(const Inquiry& inquiry,
                                                                const v1::Report& report) {
  v1::ListAmendmentsRequest request;
  if (inquiry.scope.has_as_of()) *request.mutable_as_of() = inquiry.scope.as_of();
  if (report.kind() == v1::ENTITY_KIND_MODULE) request.add_entities(report.entity());
  const std::set<std::string> tools = FoldedToolsOf(report);
  const v1::Period& period = inquiry.scope.period();
  std::vector<v1::AuditRecord> records;
  RETURN_IF_ERROR(
      ForEachPage<v1::ListAmendmentsResponse>(inquiry.client, request, [&](const auto& page) {
        for (const v1::AuditRecord& record : page.records()) {
          const v1::Amendment& amendment = record.amendment();
          if (tools.contains(FoldedToolOf(amendment.entity())) &&
              ToAbslTime(amendment.period().from()) <= ToAbslTime(period.to()) &&
              ToAbslTime(amendment.period().to()) >= ToAbslTime(period.from())) {
            records.push_back(record);
          }
        }
        return absl::OkStatus();
      }));
  return records;
}

// Whether `entity` changed its state after `time`, and no later than the start of the period.
absl::StatusOr<bool> ChangedSince(const Inquiry& inquiry, const std::string& entity,
                                  const google::protobuf::Timestamp& time) {
  v1::ListIntervalsRequest request;
  request.add_entities(entity);
  request.set_page_size(1);
  if (inquiry.scope.has_as_of()) *request.mutable_as_of() = inquiry.scope.as_of();
  const absl::Time end = ToAbslTime(inquiry.scope.period().from()) + absl::Microseconds(1);
  *request.mutable_period()->mutable_from() = time;
  *request.mutable_period()->mutable_to() = ToTimestamp(end);
  const auto response = inquiry.client.Call<v1::ListIntervalsResponse>(request);
  // With --as-of, the entity may not have existed yet, and so has no part in the report.
  if (absl::IsNotFound(response.status())) return true;
  RETURN_IF_ERROR(response.status());
  if (response->intervals().empty()) return false;
  const v1::StateInterval& first = response->intervals(0);
  return ToAbslTime(first.start()) > ToAbslTime(time) ||
         (first.has_end() && ToAbslTime(first.end()) < end);
}

// A state that was retracted before the period would have lasted until the next one. So such a
// retraction is left out only if all the directly tracked entities of the report's tools changed
// their states between the two.
absl::Status DropSpentRetractions(const Inquiry& inquiry, const v1::Report& report,
                                  v1::ListCorrectionsResponse& response) {
  auto& corrections = *response.mutable_corrections();
  std::set<absl::Time> spent_ends;
  for (const v1::Correction& each : corrections) {
    const absl::Time end = ToAbslTime(each.period().to());
    if (each.period().has_to() && end <= ToAbslTime(inquiry.scope.period().from())) {
      spent_ends.insert(end);
    }
  }
  if (spent_ends.empty()) return absl::OkStatus();
  Doubts unused;
  ASSIGN_OR_RETURN(const auto all, ListAll<v1::ListStatusesResponse>(
                                       inquiry.client, v1::ListStatusesRequest(), unused));
  const std::set<std::string> tools = FoldedToolsOf(report);
  for (const v1::EntityStatus& status : all.statuses()) {
    if (!tools.contains(FoldedToolOf(status.entity())) ||
        status.kind() == v1::ENTITY_KIND_PROCESS_SET ||
        status.kind() == v1::ENTITY_KIND_CLUSTER_TOOL) {
      continue;
    }
    while (!spent_ends.empty()) {
      const absl::Time latest = *spent_ends.rbegin();
      ASSIGN_OR_RETURN(const bool changed,
                       ChangedSince(inquiry, status.entity(), ToTimestamp(latest)));
      if (changed) break;
      spent_ends.erase(latest);
    }
  }
  corrections.erase(std::remove_if(corrections.begin(), corrections.end(),
                                   [&](const v1::Correction& each) {
                                     return each.period().has_to() &&
                                            spent_ends.contains(ToAbslTime(each.period().to()));
                                   }),
                    corrections.end());
  return absl::OkStatus();
}

absl::StatusOr<v1::ListCorrectionsResponse> CorrectionsTouching(
    const Inquiry& inquiry, const v1::ListReportsResponse& whole) {
  constexpr size_t kMaxNamedEntities = 10'000;
  v1::ListCorrectionsRequest request;
  request.set_page_size(kLargestPage);
  request.mutable_as_of()->set_revision(whole.revision());
  *request.mutable_period()->mutable_to() = inquiry.scope.period().to();
  // A pool of all entities is also changed by those that a correction has taken away.
  const std::vector<std::string> entities = EntitiesOf(whole.reports(0));
  const bool is_of_all = inquiry.scope.entities().empty() && inquiry.scope.tool_set().empty();
  if (!is_of_all && entities.size() <= kMaxNamedEntities) {
    request.mutable_entities()->Add(entities.begin(), entities.end());
  }
  ASSIGN_OR_RETURN(auto response, ListAllCorrections(inquiry.client, request));
  RETURN_IF_ERROR(DropSpentRetractions(inquiry, whole.reports(0), response));
  return response;
}

std::string ShellWord(const std::string& word) {
  const auto is_plain = [](char c) {
    return absl::ascii_isalnum(c) || absl::string_view("_-./:,").find(c) != absl::string_view::npos;
  };
  if (!word.empty() && std::ranges::all_of(word, is_plain)) return word;
  return absl::StrCat("'", absl::StrReplaceAll(word, {{"'", "'\\''"}}), "'");
}

// `as_of` is empty for a daemon that cannot answer as of the past.
std::string CommandToRepeat(const Arguments& arguments, const v1::Scope& scope,
                            const std::string& as_of) {
  std::vector<std::string> words = {"fabtrack", "report",
                                    "--from",   FormatRfc3339(ToAbslTime(scope.period().from())),
                                    "--to",     FormatRfc3339(ToAbslTime(scope.period().to()))};
  if (!as_of.empty()) words.insert(words.end(), {"--as-of", as_of});
  for (const char* option : {"--tool-set", "--by", "--rolling", "--confidence", "--output"}) {
    if (arguments.Has(option))
      words.insert(words.end(), {option, ShellWord(Printable(arguments.Get(option)))});
  }
  if (std::ranges::any_of(scope.entities(),
                          [](const auto& name) { return name.starts_with('-'); })) {
    words.emplace_back("--");
  }
  for (const std::string& entity : scope.entities()) words.push_back(ShellWord(entity));
  return absl::StrJoin(words, " ");
}

// The time at which the report was made is the better point, since it also keeps what "now" was. It
// will not do if a record arrived between the reading of the clock and that of the report.
std::string PointToRepeat(const Inquiry& inquiry, int64_t revision) {
  if (inquiry.scope.as_of().has_revision()) return absl::StrCat(revision);
  v1::ListCorrectionsRequest request;
  request.set_page_size(1);
  *request.mutable_as_of()->mutable_time() = ToTimestamp(inquiry.clock.now);
  const auto then = inquiry.client.Call<v1::ListCorrectionsResponse>(request);
  if (absl::IsUnimplemented(then.status())) return "";
  return then.ok() && then->revision() == revision ? FormatRfc3339(inquiry.clock.now)
                                                   : absl::StrCat(revision);
}

}  // namespace

absl::Status AddAudit(const Arguments& arguments, const Inquiry& inquiry,
                      const v1::ListReportsResponse& whole, std::vector<Sheet>& sheets) {
  ASSIGN_OR_RETURN(const auto amendments, AmendmentsTouching(inquiry, whole.reports(0)));
  ASSIGN_OR_RETURN(const auto corrections, CorrectionsTouching(inquiry, whole));
  Sheet sheet = AuditSheet(amendments, corrections);
  const std::string count = absl::StrCat(Counted(std::ssize(amendments), "amendment"), " and ",
                                         Counted(corrections.corrections_size(), "correction"));
  sheets.front().rows.push_back(
      {"Changes by hand", sheet.rows.empty() ? "None touch the period."
                                             : count + ", on the sheet " + sheet.name + "."});
  sheets.front().rows.push_back(
      {"To make it again",
       CommandToRepeat(arguments, inquiry.scope, PointToRepeat(inquiry, whole.revision()))});
  sheets.push_back(std::move(sheet));
  return absl::OkStatus();
}

}  // namespace fabtrack::cli

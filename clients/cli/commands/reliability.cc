// The commands that analyse failures: `failures`, `pareto`, `reliability` and `qualify`.

#include <cmath>
#include <string>

#include "absl/strings/strip.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/output/json.h"
#include "clients/cli/output/reliability_sheets.h"
#include "clients/cli/output/reliability_tables.h"
#include "clients/cli/support/choice.h"
#include "clients/cli/support/listing.h"
#include "clients/cli/support/report_options.h"
#include "core/base/status_macros.h"

namespace fabtrack::cli {
namespace {

constexpr auto kCategoryWords = MakeEnumTable<std::string_view, v1::RankCausesRequest::Category>({
    {"reason", v1::RankCausesRequest::CATEGORY_REASON},
    {"substate", v1::RankCausesRequest::CATEGORY_SUBSTATE},
    {"label:KEY", v1::RankCausesRequest::CATEGORY_LABEL},
    {"culprit", v1::RankCausesRequest::CATEGORY_CULPRIT},
});

constexpr auto kRankingWords = MakeEnumTable<std::string_view, v1::RankCausesRequest::Ranking>({
    {"hours", v1::RankCausesRequest::RANKING_HOURS},
    {"count", v1::RankCausesRequest::RANKING_COUNT},
});

template <typename Response>
absl::Status Show(const Response& response, const Context& context, absl::TimeZone zone = {},
                  v1::Exposure exposure = v1::EXPOSURE_UNSPECIFIED) {
  if (context.format() == Format::kJson) return WriteJson(context.out(), response);
  if (context.format() == Format::kCsv) {
    WriteCsv(SheetOf(response), context.out());
  } else {
    const bool cycles = exposure >= v1::EXPOSURE_PRODUCTIVE_CYCLES;
    WriteTable(response, {context.out(), context.colour(), zone, cycles ? "cycles" : "h"});
  }
  return absl::OkStatus();
}

// Sets the request's filter and scope.
template <typename Request>
absl::StatusOr<Inquiry> Open(const Arguments& arguments, Context& context, Request& request) {
  ASSIGN_OR_RETURN(*request.mutable_filter(), ParseFilter(arguments));
  ASSIGN_OR_RETURN(Inquiry inquiry, OpenInquiry(arguments, context));
  *request.mutable_scope() = inquiry.scope;
  return inquiry;
}

// Calls an RPC that has no pages, and writes its result and its warnings.
template <typename Response>
absl::Status AskAndShow(const Client& client, const google::protobuf::Message& request,
                        const Context& context, absl::TimeZone zone = {},
                        v1::Exposure exposure = v1::EXPOSURE_UNSPECIFIED) {
  ASSIGN_OR_RETURN(const auto response, client.Call<Response>(request));
  RETURN_IF_ERROR(Show(response, context, zone, exposure));
  for (const v1::Warning& warning : response.warnings()) context.Warn(warning.message());
  return absl::OkStatus();
}

template <typename Response, typename Request>
absl::Status ListAndShow(const Arguments& arguments, Context& context, Request request) {
  request.set_page_size(kLargestPage);
  ASSIGN_OR_RETURN(const Inquiry inquiry, Open(arguments, context, request));
  Doubts doubts;
  ASSIGN_OR_RETURN(const auto response, ListAll<Response>(inquiry.client, request, doubts));
  RETURN_IF_ERROR(Show(response, context, inquiry.clock.ZoneOrUtc()));
  doubts.Write(context);
  return absl::OkStatus();
}

absl::Status Failures(const Arguments& arguments, Context& context) {
  if (!arguments.Has("--summary")) {
    return ListAndShow<v1::ListFailuresResponse>(arguments, context, v1::ListFailuresRequest());
  }
  v1::SummarizeDowntimeRequest request;
  ASSIGN_OR_RETURN(const Inquiry inquiry, Open(arguments, context, request));
  return AskAndShow<v1::SummarizeDowntimeResponse>(inquiry.client, request, context);
}

absl::Status Pareto(const Arguments& arguments, Context& context) {
  using Request = v1::RankCausesRequest;
  Request request;
  const std::string by = arguments.Get("--by");
  if (absl::string_view key = by; absl::ConsumePrefix(&key, "label:")) {
    request.set_category(Request::CATEGORY_LABEL);
    request.set_label(std::string(key));
  } else {
    ASSIGN_OR_RETURN(const auto category, ParseChoice(arguments, "--by", kCategoryWords));
    request.set_category(category);
  }
  ASSIGN_OR_RETURN(const auto ranking, ParseChoice(arguments, "--rank", kRankingWords));
  request.set_ranking(ranking);
  return ListAndShow<v1::RankCausesResponse>(arguments, context, request);
}

absl::Status Reliability(const Arguments& arguments, Context& context) {
  v1::ListAnalysesRequest request;
  ASSIGN_OR_RETURN(const v1::Exposure exposure, ParseExposure(arguments));
  ASSIGN_OR_RETURN(const auto confidence, ParseConfidence(arguments));
  ASSIGN_OR_RETURN(const auto trend_confidence, ParseConfidence(arguments, "--trend-confidence"));
  ASSIGN_OR_RETURN(const auto horizon, ParseNumber(arguments, "--horizon"));
  request.set_exposure(exposure);
  if (confidence) request.set_confidence(*confidence);
  if (trend_confidence) request.set_trend_confidence(*trend_confidence);
  if (horizon) request.set_horizon(*horizon);
  request.set_stopped_at_failure(arguments.Has("--stopped-at-failure"));
  if (arguments.Has("--duane") && context.format() != Format::kCsv) {
    return UsageError("--duane goes with --format csv; JSON always has the points");
  }
  ASSIGN_OR_RETURN(const Inquiry inquiry, Open(arguments, context, request));
  Doubts doubts;
  ASSIGN_OR_RETURN(const auto response,
                   ListAll<v1::ListAnalysesResponse>(inquiry.client, request, doubts));

  if (arguments.Has("--duane")) {
    WriteCsv(DuaneSheet(response), context.out());
  } else if (context.format() == Format::kJson && inquiry.scope.entities_size() == 1) {
    RETURN_IF_ERROR(WriteJson(context.out(), response.analyses(0)));
  } else {
    RETURN_IF_ERROR(Show(response, context, {}, exposure));
  }
  doubts.Write(context);
  return absl::OkStatus();
}

absl::Status Qualify(const Arguments& arguments, Context& context) {
  v1::QualifyRequest request;
  ASSIGN_OR_RETURN(const v1::Exposure exposure, ParseExposure(arguments));
  ASSIGN_OR_RETURN(const auto mtbf, ParseNumber(arguments, "--mtbf"));
  ASSIGN_OR_RETURN(const auto confidence, ParseConfidence(arguments));
  ASSIGN_OR_RETURN(const auto allowed, ParseNumber(arguments, "--failures"));
  request.set_exposure(exposure);
  request.set_mtbf(mtbf.value_or(0));
  if (confidence) request.set_confidence(*confidence);
  if (allowed) request.set_allowed_failures(std::llround(*allowed));
  if (allowed && *allowed != static_cast<double>(request.allowed_failures())) {
    return UsageError("--failures takes a whole number");
  }
  absl::TimeZone zone;
  for (const char* about_history :
       {"ENTITY", "--tool-set", "--from", "--last", "--to", "--as-of"}) {
    if (!arguments.Has(about_history)) continue;
    ASSIGN_OR_RETURN(const Inquiry inquiry, Open(arguments, context, request));
    zone = inquiry.clock.ZoneOrUtc();
    break;
  }
  ASSIGN_OR_RETURN(const Client client, context.Connect());
  return AskAndShow<v1::QualifyResponse>(client, request, context, zone, exposure);
}

}  // namespace

Command FailuresCommand() {
  return {
      .name = "failures",
      .summary = "List the failures that began in a period, or sum up their lengths",
      .example =
          "fabtrack failures CT1 --last 13w --equipment --min-hours 4\n"
          "fabtrack failures --tool-set Etch --last 13w --summary",
      .parameters = WithScope(
          WithFilter({{"--summary", "",
                       "Give the lengths of failures and outages, and waiting against repair"}})),
      .run = Failures,
  };
}

Command ParetoCommand() {
  return {
      .name = "pareto",
      .summary = "Rank the causes of failures",
      .example = "fabtrack pareto --tool-set Etch --last 13w --by culprit --rank count",
      .parameters = WithScope(WithFilter({
          {"--by", "reason|substate|culprit|label:KEY", "What a cause is; by default the reason"},
          {"--rank", "hours|count", "What to order by; by default hours"},
      })),
      .run = Pareto,
  };
}

Command ReliabilityCommand() {
  return {
      .name = "reliability",
      .summary = "Test for a trend in failures, and fit the growth model",
      .example = "fabtrack reliability CT1 --from 2024-01-01 --to 2024-07-01 --horizon 168",
      .parameters = WithScope(WithFilter({
          ExposureParameter(),
          ConfidenceParameter(),
          {"--trend-confidence", "C", "The one-sided confidence of a trend; by default 0.95"},
          {"--horizon", "AMOUNT", "Give the chance of no failure in so many more hours or cycles"},
          {"--stopped-at-failure", "", "The test was to end at its last failure"},
          {"--duane", "", "As CSV, give the points of the Duane plot"},
      })),
      .run = Reliability,
  };
}

Command QualifyCommand() {
  return {
      .name = "qualify",
      .summary = "Say how long a test must run to show an MTBF, and whether history shows it",
      .example =
          "fabtrack qualify --mtbf 400 --failures 4 --confidence 0.8\n"
          "fabtrack qualify CT1 --from 2024-01-01 --mtbf 400 --failures 4",
      .parameters = WithScope(WithFilter({
          {.name = "--mtbf",
           .value_name = "AMOUNT",
           .help = "The hours or cycles to show",
           .required = true},
          {"--failures", "N", "The most failures that the test allows; by default those so far"},
          ExposureParameter(),
          ConfidenceParameter(),
      })),
      .run = Qualify,
  };
}

}  // namespace fabtrack::cli

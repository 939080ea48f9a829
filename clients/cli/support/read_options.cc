#include "clients/cli/support/read_options.h"

#include <map>

#include "absl/strings/str_cat.h"
#include "fabtrack/v1/plant.pb.h"
#include "import/table/decoder.h"

namespace fabtrack::cli {

std::vector<Parameter> WithReadOptions(std::vector<Parameter> others) {
  others.insert(
      others.end(),
      {
          {"--timezone", "ZONE", "Of times that name none; else a map's, else the plant's"},
          {"--date-order", "ORDER", "dmy, mdy or ymd, where the dates do not show it"},
      });
  return WithTableOptions(std::move(others));
}

std::vector<Parameter> WithTableOptions(std::vector<Parameter> others) {
  others.insert(
      others.end(),
      {
          {"--encoding", "NAME", "Of text that is not Unicode, such as windows-1252 or big5"},
          {"--sheet", "NAME", "The sheet to read, where a workbook has several"},
      });
  return others;
}

absl::StatusOr<importing::ReadOptions> ParseReadOptions(const Arguments& arguments) {
  importing::ReadOptions options = {.encoding = arguments.Get("--encoding"),
                                    .sheet = arguments.Get("--sheet")};
  if (arguments.Has("--date-order")) {
    const std::map<std::string, importing::DateOrder> orders = {
        {"dmy", importing::DateOrder::kDayFirst},
        {"mdy", importing::DateOrder::kMonthFirst},
        {"ymd", importing::DateOrder::kYearFirst}};
    const auto order = orders.find(arguments.Get("--date-order"));
    if (order == orders.end()) return UsageError("--date-order must be dmy, mdy or ymd");
    options.date_order = order->second;
  }
  if (const auto decoder = importing::Decoder::For(arguments.Get("--encoding", "UTF-8"));
      !decoder.ok()) {
    return UsageError(decoder.status().message());
  }
  const auto zone = LoadZone(arguments.Get("--timezone"));
  if (!zone.ok()) return UsageError(absl::StrCat("--", zone.status().message()));
  options.zone = *zone;
  return options;
}

absl::StatusOr<std::optional<absl::TimeZone>> LoadZone(const std::string& name) {
  if (name.empty()) return std::nullopt;
  absl::TimeZone zone;
  if (absl::LoadTimeZone(name, &zone)) return zone;
  return absl::InvalidArgumentError(absl::StrCat(
      "timezone: \"", name, "\" is not a zone; give an IANA name, such as Asia/Taipei or UTC"));
}

absl::StatusOr<std::optional<absl::TimeZone>> PlantZone(const Client& client,
                                                        const Patience& patience) {
  v1::GetPlantRequest request;
  request.set_page_size(1);
  ASSIGN_OR_RETURN(const auto response,
                   CallPatiently<v1::GetPlantResponse>(client, patience, request));
  return LoadZone(response.plant().timezone());
}

absl::StatusOr<std::vector<v1::Tool>> PlantTools(const Client& client, const Patience& patience) {
  std::vector<v1::Tool> tools;
  v1::GetPlantRequest request;
  do {
    ASSIGN_OR_RETURN(const auto response,
                     CallPatiently<v1::GetPlantResponse>(client, patience, request));
    tools.insert(tools.end(), response.plant().tools().begin(), response.plant().tools().end());
    request.set_page_token(response.next_page_token());
  } while (!request.page_token().empty());
  return tools;
}

}  // namespace fabtrack::cli

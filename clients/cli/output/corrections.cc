#include "clients/cli/output/corrections.h"

#include <algorithm>

#include "absl/strings/str_join.h"
#include "clients/cli/output/amendments.h"
#include "clients/cli/output/effect.h"
#include "clients/cli/output/json.h"
#include "proto/support/enum_name.h"

namespace fabtrack::cli {
namespace {

std::string SomeTools(const v1::Correction& correction) {
  constexpr int kShown = 8;
  const auto& tools = correction.tools();
  return absl::StrJoin(tools.begin(), tools.begin() + std::min(kShown, tools.size()), ", ") +
         (tools.size() > kShown ? ", ..." : "");
}

void WriteCorrectionCsv(const CorrectionResult& result, std::ostream& out) {
  std::vector<CsvCell> header = CorrectionCsvHeader();
  std::vector<CsvCell> row = CorrectionCsvRow(*result.correction);
  if (result.effect != nullptr) {
    for (const CsvCell& cell : EffectCsvHeader()) header.push_back(cell);
    for (const CsvCell& cell : EffectCsvRow(*result.effect)) row.push_back(cell);
  }
  WriteCsvRow(out, AmendmentCsvHeader(), header);
  WriteCsvRow(out, AuditCsvRow(*result.correction), row);
}

}  // namespace

std::string KindName(const v1::Correction& correction) {
  return ShortName(v1::Correction::Kind_descriptor(), correction.kind());
}

std::string TouchedNames(const v1::Correction& correction) {
  return correction.entity().empty() ? absl::StrJoin(correction.tools(), ";") : correction.entity();
}

std::vector<CsvCell> CorrectionCsvHeader() { return {"kind", "description"}; }

std::vector<CsvCell> AuditCsvRow(const v1::Correction& correction) {
  const v1::Period& period = correction.period();
  const v1::Correction::Revoked& revoked = correction.revoked();
  return {IdCell(correction.id()),
          TouchedNames(correction),
          UtcTime(period.from(), period.has_from()),
          UtcTime(period.to(), period.has_to()),
          "",
          "",
          correction.author(),
          correction.grounds(),
          correction.caller(),
          UtcTime(correction.create_time(), correction.has_create_time()),
          revoked.author(),
          revoked.grounds(),
          revoked.caller(),
          UtcTime(revoked.create_time(), revoked.has_create_time())};
}

std::vector<CsvCell> CorrectionCsvRow(const v1::Correction& correction) {
  return {KindName(correction), correction.description()};
}

void DescribeCorrection(const v1::Correction& correction, absl::TimeZone zone, std::ostream& out) {
  out << "Correction " << correction.id() << ' ' << Printable(correction.description()) << '\n';
  if (!correction.tools().empty()) {
    const v1::Period& period = correction.period();
    out << "Touches " << Printable(SomeTools(correction));
    if (period.has_from()) out << " from " << LocalTime(period.from(), zone);
    if (period.has_to()) out << " to " << LocalTime(period.to(), zone);
    if (period.has_from() || period.has_to()) out << " (" << zone.name() << ')';
    out << '\n';
  }
  out << "Made " << Signature(correction, zone) << '\n';
  if (correction.has_revoked()) out << "Revoked " << Signature(correction.revoked(), zone) << '\n';
}

absl::Status WriteCorrectionResult(const CorrectionResult& result, absl::TimeZone zone,
                                   const Context& context) {
  if (context.format() == Format::kJson) return WriteJson(context.out(), *result.response);
  if (context.format() == Format::kCsv) {
    WriteCorrectionCsv(result, context.out());
  } else if (result.effect == nullptr) {
    DescribeCorrection(*result.correction, zone, context.out());
  } else {
    WriteEffectTable(*result.effect, context);
    context.out() << "This was a dry run of " << (result.is_revocation ? "revoking the" : "a")
                  << " correction that " << Printable(result.correction->description())
                  << ": nothing was changed.\n";
  }
  return absl::OkStatus();
}

}  // namespace fabtrack::cli

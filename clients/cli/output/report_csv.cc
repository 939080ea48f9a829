#include "clients/cli/output/report_csv.h"

#include <optional>
#include <vector>

#include "absl/strings/str_cat.h"
#include "clients/cli/output/csv.h"
#include "clients/cli/output/times.h"
#include "google/protobuf/descriptor.h"

namespace fabtrack::cli {
namespace {

using ::google::protobuf::FieldDescriptor;

std::optional<double> If(bool defined, double number) {
  return defined ? std::optional(number) : std::nullopt;
}

CsvCell QuantityCell(const v1::Quantities& quantities, const FieldDescriptor& field) {
  const google::protobuf::Reflection& reflection = *v1::Quantities::GetReflection();
  // A daemon older than this program may lack a quantity, and that is not a zero.
  if (!reflection.HasField(quantities, &field)) return "";
  if (field.cpp_type() == FieldDescriptor::CPPTYPE_INT64) {
    return reflection.GetInt64(quantities, &field);
  }
  return std::optional(reflection.GetDouble(quantities, &field));
}

void WriteReport(const v1::Report& report, std::ostream& out) {
  const std::vector<CsvCell> subject = {report.entity(), UtcTime(report.period().from()),
                                        UtcTime(report.period().to())};
  for (int i = 0; i < v1::Quantities::descriptor()->field_count(); ++i) {
    const FieldDescriptor& field = *v1::Quantities::descriptor()->field(i);
    WriteCsvRow(out, subject, {field.name(), QuantityCell(report.quantities(), field), "", ""});
  }
  for (int i = 0; i < v1::Metrics::descriptor()->field_count(); ++i) {
    const FieldDescriptor& field = *v1::Metrics::descriptor()->field(i);
    const auto& estimate = dynamic_cast<const v1::Estimate&>(
        v1::Metrics::GetReflection()->GetMessage(report.metrics(), &field));
    WriteCsvRow(
        out, subject,
        {field.name(), If(estimate.has_value(), estimate.value()),
         If(estimate.has_lower(), estimate.lower()), If(estimate.has_upper(), estimate.upper())});
  }
  for (const v1::SubstateHours& substate : report.substates()) {
    WriteCsvRow(out, subject,
                {absl::StrCat("substate_", substate.code(), "_hours"),
                 std::optional(substate.hours()), "", ""});
  }
}

}  // namespace

void WriteReportCsv(const v1::ListReportsResponse& response, std::ostream& out) {
  WriteCsvRow(out, {"entity", "from", "to", "name", "value", "lower", "upper"});
  for (const v1::Report& report : response.reports()) WriteReport(report, out);
}

}  // namespace fabtrack::cli

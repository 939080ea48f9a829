#include "clients/cli/output/report_sheets.h"

#include <algorithm>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "google/protobuf/descriptor.h"
#include "proto/support/timestamp.h"

namespace fabtrack::cli {
namespace {

using ::google::protobuf::FieldDescriptor;

struct Figure {
  std::string name;
  Datum value;
  Datum lower;
  Datum upper;
};

Datum ValueOf(const v1::Quantities& quantities, const FieldDescriptor& field) {
  const google::protobuf::Reflection& reflection = *v1::Quantities::GetReflection();
  // A daemon older than this program may lack a quantity, and that is not a zero.
  if (!reflection.HasField(quantities, &field)) return {};
  if (field.cpp_type() == FieldDescriptor::CPPTYPE_INT64) {
    return reflection.GetInt64(quantities, &field);
  }
  return reflection.GetDouble(quantities, &field);
}

// The quantities, then the metrics.
std::vector<Figure> FiguresOf(const v1::Report& report) {
  std::vector<Figure> figures;
  for (int i = 0; i < v1::Quantities::descriptor()->field_count(); ++i) {
    const FieldDescriptor& field = *v1::Quantities::descriptor()->field(i);
    figures.push_back({field.name(), ValueOf(report.quantities(), field)});
  }
  for (int i = 0; i < v1::Metrics::descriptor()->field_count(); ++i) {
    const FieldDescriptor& field = *v1::Metrics::descriptor()->field(i);
    const auto& estimate = dynamic_cast<const v1::Estimate&>(
        v1::Metrics::GetReflection()->GetMessage(report.metrics(), &field));
    figures.push_back({field.name(), If(estimate.has_value(), estimate.value()),
                       If(estimate.has_lower(), estimate.lower()),
                       If(estimate.has_upper(), estimate.upper())});
  }
  return figures;
}

void AddFigureRows(const v1::Report& report, std::vector<std::vector<Datum>>& rows) {
  std::vector<Figure> figures = FiguresOf(report);
  for (const v1::SubstateHours& substate : report.substates()) {
    figures.push_back({absl::StrCat("substate_", substate.code(), "_hours"), substate.hours()});
  }
  for (const Figure& figure : figures) {
    rows.push_back({report.entity(), ToAbslTime(report.period().from()),
                    ToAbslTime(report.period().to()), figure.name, figure.value, figure.lower,
                    figure.upper});
  }
}

}  // namespace

void WriteReportCsv(const v1::ListReportsResponse& response, std::ostream& out) {
  Sheet sheet = FigureSheet({});
  WriteCsv(sheet, out);
  for (const v1::Report& report : response.reports()) {
    sheet.rows.clear();
    AddFigureRows(report, sheet.rows);
    WriteCsvRows(sheet, out);
  }
}

Sheet FigureSheet(const v1::ListReportsResponse& response) {
  Sheet sheet = {"Metrics", {"entity", "from", "to", "name", "value", "lower", "upper"}};
  for (const v1::Report& report : response.reports()) AddFigureRows(report, sheet.rows);
  return sheet;
}

Sheet BucketSheet(const v1::ListReportsResponse& response) {
  const auto metrics_first = [](const v1::Report& report) {
    std::vector<Figure> figures = FiguresOf(report);
    std::rotate(figures.begin(), figures.begin() + v1::Quantities::descriptor()->field_count(),
                figures.end());
    return figures;
  };
  Sheet sheet = {"Over time", {"entity", "bucket", "from", "to"}};
  for (const Figure& figure : metrics_first({})) sheet.header.push_back(figure.name);
  for (const v1::Report& report : response.reports()) {
    sheet.rows.push_back({report.entity(), report.bucket(), ToAbslTime(report.period().from()),
                          ToAbslTime(report.period().to())});
    for (const Figure& figure : metrics_first(report)) sheet.rows.back().push_back(figure.value);
  }
  return sheet;
}

}  // namespace fabtrack::cli

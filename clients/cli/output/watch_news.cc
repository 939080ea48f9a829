#include "clients/cli/output/watch_news.h"

#include <set>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "clients/cli/output/csv.h"
#include "clients/cli/output/states.h"
#include "clients/cli/output/table.h"
#include "clients/cli/output/times.h"

namespace fabtrack::cli {
namespace {

// The present stays that `changes` does not tell of: those of a snapshot, and those of entities
// whose past was revised up to the present.
std::vector<const v1::StateInterval*> PresentStays(const v1::WatchResponse& news) {
  std::set<std::string> revised;
  for (const v1::RevisedPeriod& notice : news.revised()) {
    if (!notice.period().has_to()) revised.insert(notice.entity());
  }
  std::vector<const v1::StateInterval*> stays;
  for (const v1::EntityStatus& status : news.statuses()) {
    if (news.snapshot() || revised.contains(status.entity())) stays.push_back(&status.current());
  }
  return stays;
}

}  // namespace

void WriteNewsCsvHeader(std::ostream& out) {
  WriteCsvRow(out, {"revision", "kind"}, StayCsvHeader());
}

void WriteNewsCsv(const v1::WatchResponse& news, std::ostream& out) {
  for (const v1::StateInterval& stay : news.changes()) {
    WriteCsvRow(out, {news.revision(), "change"}, StayCsvRow(stay));
  }
  for (const v1::RevisedPeriod& notice : news.revised()) {
    const v1::Period& period = notice.period();
    WriteCsvRow(out, {news.revision(), "revised"},
                {notice.entity(), UtcTime(period.from(), period.has_from()),
                 UtcTime(period.to(), period.has_to()), "", "", "", ""});
  }
  for (const v1::StateInterval* stay : PresentStays(news)) {
    WriteCsvRow(out, {news.revision(), "status"}, StayCsvRow(*stay));
  }
  for (const std::string& entity : news.gone_entities()) {
    WriteCsvRow(out, {news.revision(), "gone"}, {entity, "", "", "", "", "", ""});
  }
}

void WriteNewsLines(const v1::WatchResponse& news, absl::Time now, absl::TimeZone zone,
                    std::ostream& out, bool colour) {
  if (news.snapshot()) {
    WriteStatusTable(news.statuses(), now, zone, out, colour);
    out << "Watching from revision " << news.revision() << ". Ctrl-C stops.\n";
    return;
  }
  Table table({{""}, {""}, {""}, {""}});
  for (const v1::StateInterval& stay : news.changes()) {
    table.AddRow({LocalTime(stay.start(), zone), stay.entity(), StateCell(stay), Details(stay)});
  }
  for (const v1::RevisedPeriod& notice : news.revised()) {
    const v1::Period& period = notice.period();
    table.AddRow({period.has_from() ? LocalTime(period.from(), zone) : "all time",
                  notice.entity(),
                  {"revised", kBold},
                  absl::StrCat("up to ", period.has_to() ? LocalTime(period.to(), zone) : "now")});
  }
  for (const v1::StateInterval* stay : PresentStays(news)) {
    table.AddRow({"now", stay->entity(), StateCell(*stay), Details(*stay)});
  }
  for (const std::string& entity : news.gone_entities()) {
    table.AddRow({"now", entity, {"gone", kBold}, "a correction took it away or renamed it"});
  }
  table.Write(out, colour);
}

}  // namespace fabtrack::cli

#include "clients/gem/series.h"

#include <prometheus/metric_family.h>
#include <prometheus/text_serializer.h>

#include <algorithm>
#include <vector>

namespace fabtrack::gem {
namespace {

// Collects families of series. A value goes to the family that was begun last.
class SeriesPage {
 public:
  // A name that ends in "_total" is a counter's, and any other a gauge's.
  SeriesPage& Begin(const std::string& name, const std::string& help) {
    using prometheus::MetricType;
    families_.push_back(
        {.name = "fabtrack_gem_" + name,
         .help = help,
         .type = name.ends_with("_total") ? MetricType::Counter : MetricType::Gauge});
    return *this;
  }

  SeriesPage& Add(double value, const std::vector<prometheus::ClientMetric::Label>& labels = {}) {
    prometheus::ClientMetric& series = families_.back().metric.emplace_back();
    series.label = labels;
    series.gauge.value = series.counter.value = value;
    return *this;
  }

  std::string Text() const { return prometheus::TextSerializer().Serialize(families_); }

 private:
  std::vector<prometheus::MetricFamily> families_;
};

void AddSessions(const SessionsByTool& sessions, SeriesPage& page) {
  page.Begin("link_up", "1 while the link to the tool is selected and set up, or 0.");
  for (const auto& [tool, session] : sessions) {
    page.Add(session->status().is_up ? 1 : 0, {{"tool", tool}});
  }
  page.Begin("messages_total", "Event reports and alarms, by what the spool did with them.");
  for (const auto& [tool, session] : sessions) {
    page.Add(session->status().stored_messages.load(), {{"tool", tool}, {"outcome", "stored"}});
    page.Add(session->status().refused_messages.load(), {{"tool", tool}, {"outcome", "refused"}});
  }
  page.Begin("clock_error_seconds", "How far the tool's clock was last seen to be ahead.");
  for (const auto& [tool, session] : sessions) {
    page.Add(static_cast<double>(session->status().clock_error.load()) / kSecond, {{"tool", tool}});
  }
}

}  // namespace

std::string FormatSeries(const SessionsByTool& sessions, const SpoolFigures& spool,
                         const ForwarderFigures& forwarder, absl::Time now) {
  SeriesPage page;
  AddSessions(sessions, page);
  page.Begin("lag_seconds", "How long the oldest event in the spool has waited for the daemon.")
      .Add(std::max(0.0, absl::ToDoubleSeconds(now - spool.oldest)));
  page.Begin("spool_bytes", "The size of what the daemon has not acked.").Add(spool.bytes);
  page.Begin("spool_limit_bytes", "The size at which the spool is full.").Add(spool.limit_bytes);
  page.Begin("spool_writable", "0 while the spool is full or its disk fails, or 1.")
      .Add(spool.full || spool.failing ? 0 : 1);
  page.Begin("spool_syncs_total", "Commits to the spool.").Add(spool.syncs);
  page.Begin("daemon_failing", "1 if the last attempt to send to the daemon failed, or 0.")
      .Add(forwarder.failing ? 1 : 0);
  page.Begin("forwarded_items_total", "Events and readings, by what the daemon did with them.")
      .Add(forwarder.stored_items, {{"outcome", "stored"}})
      .Add(forwarder.refused_items, {{"outcome", "refused"}});
  return page.Text();
}

}  // namespace fabtrack::gem

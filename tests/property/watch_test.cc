// A reader that knows only what its watch tells it must still end up with the true history.

#include <gtest/gtest.h>

#include <utility>

#include "absl/strings/ascii.h"
#include "clients/cpp/client.h"
#include "tests/property/checks.h"
#include "tests/property/delivery.h"
#include "tests/property/wire.h"
#include "tests/support/value.h"

namespace fabtrack::model {
namespace {

// Keeps a copy of every history. It must start on an empty daemon.
class Mirror {
 public:
  explicit Mirror(DaemonUnderTest& daemon) : daemon_(daemon) {}

  void Disconnect() { stream_.reset(); }

  // Reads up to the daemon's latest revision.
  void Follow() {
    // A watch is silent about a revision that changes nothing, so end on one that is sure to.
    const char* const flip = ++beacon_time_ % 2 == 0 ? "1000" : "2000";
    if (revision_) {
      daemon_.Send({.events = {{.entity = "beacon", .time = beacon_time_, .state = flip}}});
    }
    const int64_t latest = daemon_.CatchUp();
    bool just_opened = false;
    v1::WatchResponse news;
    while (!revision_ || *revision_ < latest) {
      v1::WatchResponse response;
      if (stream_ && stream_->Read(response)) {
        news.MergeFrom(response);
        if (news.has_revision()) Handle(std::exchange(news, {}));
        continue;
      }
      ASSERT_FALSE(just_opened) << stream_->Finish();
      Open();
      news.Clear();
      just_opened = true;
    }
  }

  std::vector<Interval> History(const std::string& entity) {
    std::vector<Row> rows;
    for (const auto& [start, stay] : copies_[entity]) {
      if (!rows.empty()) rows.back().period.to = start;
      rows.push_back({.period = {start, kNever}, .stay = stay});
    }
    return Intervals(rows, kAllTime, daemon_.now());
  }

  int changes() const { return changes_; }
  int rereads() const { return rereads_; }

 private:
  // Each stay lasts until the next one's start.
  using Copy = std::map<Micros, Stay>;

  static void Overwrite(Copy& copy, const Interval& interval) {
    const auto [from, to] = interval.period;
    const auto after = copy.upper_bound(to);
    if (to != kNever) copy[to] = after == copy.begin() ? Stay() : std::prev(after)->second;
    copy.erase(copy.lower_bound(from), copy.lower_bound(to));
    copy[from] = interval.stay;
  }

  void Open() {
    stream_ = test::Require(daemon_.client().OpenStream<v1::WatchRequest>());
    v1::WatchRequest request;
    if (revision_) request.set_after_revision(*revision_);
    stream_->Write(request);
    stream_->WritesDone();
  }

  void Handle(const v1::WatchResponse& news) {
    std::map<std::string, Period> revised;
    for (const v1::RevisedPeriod& notice : news.revised()) {
      const v1::Period& period = notice.period();
      revised[absl::AsciiStrToLower(notice.entity())] = {
          FromWire(period.from()), period.has_to() ? FromWire(period.to()) : kNever};
    }
    for (const v1::StateInterval& change : news.changes()) {
      const std::string entity = absl::AsciiStrToLower(change.entity());
      if (revised.contains(entity) && revised[entity].Holds(FromWire(change.start()))) continue;
      Overwrite(copies_[entity], FromWire(change));
      ++changes_;
    }
    for (const auto& [entity, period] : revised) {
      Overwrite(copies_[entity], {period, Stay()});
      for (const Interval& each : daemon_.Intervals(entity, period)) {
        Overwrite(copies_[entity], each);
      }
      ++rereads_;
    }
    revision_ = news.revision();
  }

  DaemonUnderTest& daemon_;
  Micros beacon_time_ = 100'000'000'000'000;  // In 1973, as an earlier time would be refused.
  std::unique_ptr<Stream> stream_;
  std::optional<int64_t> revision_;
  std::map<std::string, Copy> copies_;
  int changes_ = 0;
  int rereads_ = 0;
};

TEST(WatchTest, AReaderThatResumesAcrossRestartsEndsWithTheTrueHistory) {
  int changes = 0;
  int rereads = 0;
  ForEachSeed(8, [&](int seed) {
    Random random(seed + 3'000);
    const Scenario scenario = MakeScenario(seed, Conflicts::kSome);
    DaemonUnderTest daemon(scenario.now);
    Mirror mirror(daemon);
    mirror.Follow();
    const int attentiveness = random.Pick(std::vector{15, 60, 100});
    DeliverRoughly(scenario, static_cast<PlantArrives>(seed % 3), random, daemon, [&] {
      if (random.Percent(10)) mirror.Disconnect();
      if (random.Percent(attentiveness)) mirror.Follow();
    });
    mirror.Follow();
    for (const auto& [entity, rows] : ComputeHistories(daemon.facts())) {
      EXPECT_EQ(Difference(mirror.History(entity), Intervals(rows, kAllTime, scenario.now)), "")
          << entity;
    }
    changes += mirror.changes();
    rereads += mirror.rereads();
  });
  EXPECT_GT(changes, 0);
  EXPECT_GT(rereads, 0);
}

}  // namespace
}  // namespace fabtrack::model

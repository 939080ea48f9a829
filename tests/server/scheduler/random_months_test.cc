// Plays random months of a tool set's life against the worklist, and checks what a planner relies
// on against a plain list of what was really done.

#include <gmock/gmock.h>

#include <algorithm>
#include <array>
#include <map>
#include <random>
#include <set>
#include <utility>

#include "absl/strings/str_cat.h"
#include "tests/server/scheduler/worklist_fixture.h"

namespace fabtrack::test {
namespace {

class RandomMonthsTest : public WorklistFixture, public testing::WithParamInterface<int> {
 protected:
  static constexpr int kTools = 8;
  static constexpr double kStep = 6;
  static constexpr double kEnd = 75 * 24;

  // A whole PM or repair that really took place.
  struct Deed {
    std::string what;  // "weekly", "monthly", "repair", or empty for a PM that named no class.
    double known_from = 0;
  };

  struct Tool {
    double busy_until = 0;
    std::map<double, Deed> deeds;          // By their starts.
    std::map<double, std::string> states;  // Those that have been sent.
  };

  bool Chance(int percent) { return std::cmp_less(random_() % 100, percent); }
  int limit() const { return 1 + (GetParam() % 2); }

  // The host sends the event at its time, or at `not_before` if that is later.
  void Plan(double hour, const std::string& name, const std::string& state,
            const std::string& pm_class = "", double not_before = 0) {
    unsent_.emplace(std::max(hour, not_before), EventAt(hour, name, state, pm_class));
    tools_[name].busy_until = hour;
  }

  void PlanPm(const std::string& name, const std::string& pm_class) {
    const double start = now_ + 1;
    const double sent = Chance(20) ? start + 72 + static_cast<double>(random_() % 200) : 0;
    const std::string named = Chance(25) ? "" : pm_class;
    Plan(start, name, "4300", named, sent);
    double resumed = start + 1.5;
    if (Chance(50)) {
      const bool over_weekend = Chance(30);
      Plan(resumed, name, over_weekend || Chance(50) ? "6100" : "2100", "", sent);
      resumed += over_weekend ? 56 : 8;
      Plan(resumed, name, "4300", Chance(50) ? "" : named, sent);
    }
    Plan(resumed + 2, name, "PRD", "", sent);
    tools_[name].deeds[start] = {named, std::max(sent, resumed + 2)};
  }

  void PlanStop(const std::string& name, const std::string& state, double hours,
                const std::string& pm_class = "") {
    Plan(now_ + 1, name, state, pm_class);
    Plan(now_ + 1 + hours, name, "PRD");
  }

  void PlanMishap(const std::string& name) {
    if (Chance(10)) {
      PlanStop(name, std::array{"5000", "5300", "5700"}[random_() % 3], 0.05);
    } else if (Chance(4)) {
      PlanStop(name, "4300", 0.05, std::array{"", "weekly", "monthly"}[random_() % 3]);
    } else if (Chance(2)) {
      PlanStop(name, "5300", 10);
      tools_[name].deeds[now_ + 1] = {"repair", now_ + 11};
    } else if (Chance(1)) {
      PlanStop(name, Chance(50) ? "6500" : "UNTRACKED", 300);
    }
  }

  void SendWhatIsDue() {
    std::vector<v1::Event> events;
    for (; !unsent_.empty() && unsent_.begin()->first <= now_; unsent_.erase(unsent_.begin())) {
      const v1::Event& event = events.emplace_back(unsent_.begin()->second);
      tools_[event.entity()].states[HourOf(event.time())] = event.state();
    }
    SetHour(now_);
    if (!events.empty()) daemon_.Send(events);
    if (Chance(30)) SendScore(now_, absl::StrCat("T", random_() % kTools), Chance(30) ? 5 : 95);
  }

  void CheckOpenRows(const v1::ListRecommendationsResponse& list) {
    std::set<std::string> rows;
    std::set<std::string> released_by_rule;
    for (const v1::Recommendation& row : list.recommendations()) {
      SCOPED_TRACE(row.entity() + ": " + row.reason());
      EXPECT_TRUE(rows.insert(row.entity() + row.pm_class()).second) << "it has two rows";
      const Tool& tool = tools_[row.entity()];
      const bool overdue = HourOf(row.latest()) <= now_;
      if (overdue && row.state() != v1::Recommendation::STATE_DEFERRED) {
        EXPECT_TRUE(row.may_start()) << "it is held past its window";
      }
      const std::string& state = tool.states.rbegin()->second;
      if (row.may_start() && !overdue && (state == "PRD" || state == "2100")) {
        released_by_rule.insert(row.entity());
      }
      held_rows_ += row.state() == v1::Recommendation::STATE_HELD ? 1 : 0;
      for (const auto& [start, deed] : tool.deeds) {
        if (row.by_health() || deed.what != row.pm_class() || deed.known_from > now_) continue;
        EXPECT_GE(HourOf(row.earliest()), start + (deed.what == "weekly" ? 168 : 720))
            << "a PM that was done does not count";
      }
    }
    EXPECT_LE(released_by_rule.size(), limit());
  }

  void CheckClosedRows() {
    std::map<std::string, std::string> unnamed;  // The class that each such PM has closed.
    const v1::ListRecommendationsResponse list = List("closed: true");
    for (const v1::Recommendation& row : list.recommendations()) {
      if (row.state() != v1::Recommendation::STATE_DONE) continue;
      SCOPED_TRACE(row.entity() + ": " + row.reason());
      const double start = HourOf(row.done_time());
      const auto deed = tools_[row.entity()].deeds.find(start);
      ASSERT_NE(deed, tools_[row.entity()].deeds.end()) << "nothing was done then";
      const std::string& what = deed->second.what;
      EXPECT_TRUE(what == "repair" ? row.by_health() : what != "weekly" || row.pm_class() == what);
      // Late records may change which class an unnamed PM is taken for, but never add a second.
      if (what.empty()) {
        const auto known = unnamed.emplace(absl::StrCat(row.entity(), " ", start), row.pm_class());
        EXPECT_EQ(known.first->second, row.pm_class());
      }
      ++done_rows_;
    }
  }

  void ActOn(const v1::Recommendation& row) {
    if (row.may_start() && tools_[row.entity()].busy_until < now_ && Chance(35)) {
      PlanPm(row.entity(), row.pm_class());
    } else if (Chance(3)) {
      Accept(row.id());
    } else if (Chance(2)) {
      Defer(row.id(), now_ + 30);
    } else if (Chance(2)) {
      Dismiss(row.id());
      if (Chance(40)) Require(Reopen(row.id()));
    }
  }

  std::mt19937 random_{static_cast<uint32_t>(GetParam())};
  double now_ = 0;
  std::map<std::string, Tool> tools_;
  std::multimap<double, v1::Event> unsent_;
  int held_rows_ = 0;
  int done_rows_ = 0;
};

TEST_P(RandomMonthsTest, KeepWhatAPlannerReliesOn) {
  // The seed would not fix the run if fits ended whenever the machine got round to them.
  daemon_.EndBackgroundWork();
  SetHour(0);
  for (int i = 0; i < kTools; ++i) {
    Require(daemon_.Apply(absl::StrCat("tools: {name: T", i, ", tool_set: S}")));
    Plan(0, absl::StrCat("T", i), "PRD");
  }
  Require(daemon_.Apply(absl::StrCat(R"(
pm_programs:
  name: p
  tool_set: S
  release: availability
  health: {pm_cost: 1, breakdown_cost: 10, grace: 1d}
  pm_classes:
    - {name: weekly, calendar_time: 7d, grace: 3d, duration: 3h}
    - {name: monthly, calendar_time: 30d, grace: 5d, duration: 4h, covers: weekly, renews: true}
  max_tools_in_pm: )",
                                     limit())));
  for (; now_ < kEnd && !HasFailure(); now_ += kStep) {
    SCOPED_TRACE(absl::StrCat("hour ", now_));
    SendWhatIsDue();
    if (Chance(5)) Require(daemon_.Run(FromYaml<v1::Work>("fit: {program: p}")));
    const v1::ListRecommendationsResponse list = List();
    CheckOpenRows(list);
    if (Chance(1)) {
      daemon_.Restart();
      EXPECT_EQ(List().DebugString(), list.DebugString());
    }
    if (Chance(5)) CheckClosedRows();
    for (const v1::Recommendation& row : list.recommendations()) ActOn(row);
    for (const auto& [name, tool] : tools_) {
      if (tool.busy_until < now_) PlanMishap(name);
    }
  }
  done_rows_ = 0;
  CheckClosedRows();
  EXPECT_GT(done_rows_, 15);
  EXPECT_GT(held_rows_, 10);
}

INSTANTIATE_TEST_SUITE_P(Seeds, RandomMonthsTest, testing::Range(0, 4));

}  // namespace
}  // namespace fabtrack::test

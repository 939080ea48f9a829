// Trimming never takes what fewer than two files have, nor what a running node still needs.

#include "server/cluster/trimming.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <cstdlib>
#include <map>
#include <random>
#include <set>
#include <utility>

#include "tests/server/cluster/test_cluster.h"

namespace fabtrack::server {
namespace {

using testing::ElementsAre;

NodeView Sound(Revision synced) { return {.synced = synced, .present = true}; }
NodeView Absent(Revision synced) { return {.synced = synced}; }
NodeView Stalled(Revision synced) { return {.synced = synced, .stalled = true, .present = true}; }

TEST(TrimPointTest, FollowsTheRuleWithinAndOverTheBudget) {
  struct Case {
    std::vector<NodeView> nodes;
    Revision within;
    Revision over;
  };
  // The log has the revisions from 11 to 100.
  const std::vector<Case> cases = {
      {{Sound(100), Sound(90), Sound(50)}, 50, 50},
      {{Sound(100), Sound(90), Absent(50)}, 50, 90},
      {{Sound(100), Sound(90), Stalled(50)}, 50, 90},
      {{Sound(100), Absent(90), Absent(50)}, 50, 50},
      {{Sound(100), Stalled(90), Absent(5)}, 10, 10},
      {{Sound(100), Sound(90), Sound(0)}, 10, 10},
      {{Sound(100), Sound(90)}, 10, 90},
      {{Sound(100)}, 10, 10},
      {{Sound(100), Sound(90), Sound(80), Absent(20)}, 20, 80},
      {{Sound(200), Sound(200), Sound(200)}, 100, 100},
  };
  for (size_t i = 0; i < cases.size(); ++i) {
    const ClusterView view = {.head = 100, .trimmed = 10, .nodes = cases[i].nodes};
    EXPECT_EQ(TrimPoint(view, false), cases[i].within) << "case " << i;
    EXPECT_EQ(TrimPoint(view, true), cases[i].over) << "case " << i;
  }
}

size_t CountLogKeys(EtcdStore& store) {
  size_t count = 0;
  for (const char* folder : {"log/", "part/", "upload/", "used/"})
    count += store.CountKeys(FabKey(folder));
  return count;
}

using TrimmingTest = RunningClusterTest;

TEST_F(TrimmingTest, NothingIsLeftOnceAllHaveAll) {
  for (int i = 0; i < 45; ++i) Require(a.Write(LargeText("more than one deletion takes", 140'000)));
  Require(a.tracker->Stage(LargeText("never written")));
  Settle();
  EXPECT_EQ(Trimmed(), 45);
  EXPECT_EQ(CountLogKeys(store), size_t{0});
}

TEST_F(TrimmingTest, ANodeThatCannotCopyAFileIsNotWaitedFor) {
  Lose(c);
  SetOverBudget(true);
  Require(a.Write("one"));
  Settle();
  Require(c.Start());
  Require(a.Write("two"));
  Settle();
  ASSERT_EQ(Trimmed(), 1);
  c.membership->NoteCopy(/*failed=*/true);
  EXPECT_EQ(Require(c.membership->Admit(c.path, [](const std::string&) {})),
            Membership::Admission::kNeedsCopy);
  Settle();
  EXPECT_EQ(Trimmed(), 2);
}

TEST_F(TrimmingTest, ADeadNodeIsLeftBehindOnlyOverTheBudgetAndTheLossOfAnotherLosesNothing) {
  Lose(c);
  Require(a.Write("one"));
  Settle();
  EXPECT_EQ(Trimmed(), 0);
  SetOverBudget(true);
  Settle();
  EXPECT_EQ(Trimmed(), 1);
  Require(a.Write("two"));
  Lose(a);
  Require(c.Start());
  ASSERT_EQ(c.tracker, nullptr);
  Settle();
  c.CopyFrom(b);
  Require(b.Write("three"));
  Settle();
  EXPECT_THAT(c.Texts(), ElementsAre("one", "two", "three"));
}

TEST_F(TrimmingTest, ANodeThatWasLeftBehindWhileCutOffSaysSoAndDoesNotStand) {
  c.etcd.cut_off = true;
  store.ExpireLeaseOf(FabKey("present/c"));
  Require(a.Write("one"));
  SetOverBudget(true);
  Settle();
  Lose(a);
  c.etcd.cut_off = false;
  c.Tick();
  EXPECT_TRUE(absl::IsOutOfRange(c.membership->state().failure));
  EXPECT_TRUE(absl::IsUnavailable(c.tracker->AwaitCurrent()));
  EXPECT_FALSE(c.leads());
}

TEST_F(TrimmingTest, ItWaitsForANodeThatIsCopyingEvenOverTheBudget) {
  Require(a.Write("one"));
  Settle();
  c.Wipe();
  Require(c.Start());
  Require(a.Write("two"));
  SetOverBudget(true);
  Settle();
  EXPECT_EQ(Trimmed(), 1);
  c.CopyFrom(b);
  Settle();
  EXPECT_EQ(Trimmed(), 2);
}

TEST_F(TrimmingTest, ATrimIsVoidIfANodeHasLostItsFileSinceItWasPlanned) {
  Require(a.Write("one"));
  for (TestNode* node : {&b, &c}) node->Tick();
  a.etcd.OnNextPut("trimmed", Fate::kDelivered, [&] {
    c.Wipe();
    Require(c.Start());
  });
  a.Tick();
  ASSERT_EQ(c.last(), 0);
  EXPECT_EQ(Trimmed(), 0);
}

TEST_F(TrimmingTest, AClaimFromBeforeANodeLostItsFileDoesNotCount) {
  Require(a.Write("one"));
  c.etcd.OnNextPut("node/", Fate::kLate);
  c.Tick();
  c.Wipe();
  Require(c.Start());
  Require(store.Apply(store.late.at(0)));
  b.Tick();
  a.Tick();
  EXPECT_EQ(Trimmed(), 0);
}

TEST_F(TrimmingTest, PartsSurviveATrimBetweenTheirUploadAndTheirEntry) {
  const std::vector<std::string> texts = {LargeText("staged"), LargeText("not staged")};
  const StagedBytes staged = Require(a.tracker->Stage(texts[0]));
  for (const std::string& text : texts) {
    a.etcd.OnNextPut("log/", Fate::kDelivered, [&] { a.membership->PublishAndTrim(); });
    Require(a.Write(text));
  }
  a.Tick();
  Require(b.tracker->AwaitCurrent());
  EXPECT_TRUE(b.Texts() == texts);
}

TEST_F(TrimmingTest, ThePartsOfAnEntryThatMayYetLandAreKept) {
  const std::string text = LargeText("straggler");
  a.etcd.OnNextPut("log/", Fate::kLate);
  EXPECT_FALSE(a.Write(text).ok());
  // This is a trim that began before the write failed.
  Require(TrimLog(a.etcd, dynamic_cast<EtcdLog&>(a.membership->log()), "a", 1, true));
  ASSERT_TRUE(Require(store.Apply(store.late.at(0))).held);
  Require(b.tracker->AwaitCurrent());
  EXPECT_TRUE(b.Texts().at(0) == text);
}

// Random writes, duties, kills, lost files and stray messages. It judges by the files themselves,
// never by what the nodes have published.
class TrimmingScenario : private TestCluster {
 public:
  explicit TrimmingScenario(int seed) : random_(seed) {}

  void Run() {
    StartAll();
    for (TestNode* node : nodes) {
      node->etcd.fate = [this](const Etcd::Transaction&) {
        return faulty_ && Draw(20) == 0 ? static_cast<Fate>(1 + Draw(5)) : Fate::kDelivered;
      };
    }
    for (int step = 0; step < 600 && !testing::Test::HasFailure(); ++step) {
      const Revision before = Trimmed();
      Step(*nodes[Draw(nodes.size())]);
      CheckTrim(before);
    }
    Heal();
    CheckHistory();
  }

  int trims() const { return trims_; }

 private:
  size_t Draw(size_t count) { return random_() % count; }

  void Step(TestNode& node) {
    const size_t draw = Draw(100);
    faulty_ = draw >= 12;  // A start says truly what the file has, or it would not serve.
    if (draw < 9) {
      Revive(node);
    } else if (draw < 11) {
      node.Kill();
    } else if (draw < 12) {
      WipeIfAnotherHasAll(node);
    } else if (draw < 16) {
      store.ExpireLeaseOf(FabKey("present/" + node.name));
    } else if (draw < 19) {
      SetOverBudget(Draw(3) != 0);
    } else if (draw < 25) {
      DeliverOne();
    } else if (draw < 50) {
      for (TestNode* each : nodes) WriteIfLeads(*each);
    } else {
      node.Tick();
    }
  }

  void Revive(TestNode& node) {
    if (node.membership == nullptr || !node.membership->state().failure.ok()) {
      Require(node.Start());
      return;
    }
    if (node.tracker != nullptr) return;
    for (TestNode* peer : nodes) {
      if (peer->tracker == nullptr || peer->last() < Trimmed()) continue;
      node.CopyFrom(*peer);
      return;
    }
  }

  void WipeIfAnotherHasAll(TestNode& node) {
    const auto has_all = [&](const TestNode* each) {
      return each != &node && each->last() >= Trimmed();
    };
    if (std::ranges::none_of(nodes, has_all)) return;
    node.Wipe();
    Require(node.Start());
  }

  void DeliverOne() {
    if (store.late.empty()) return;
    std::swap(store.late[Draw(store.late.size())], store.late.back());
    store.Apply(store.late.back()).IgnoreError();
    store.late.pop_back();
  }

  // Some texts are staged first, and written only at a later step.
  void WriteIfLeads(TestNode& node) {
    if (!node.leads()) return;
    std::string text = std::exchange(staged_text_, "");
    const StagedBytes staged = std::exchange(staged_, nullptr);
    if (text.empty()) {
      text = std::to_string(++texts_);
      const size_t draw = Draw(12);
      if (draw < 2) text = LargeText(text, 140'000);
      if (draw == 0) {
        staged_ = node.tracker->Stage(text).value_or(nullptr);
        staged_text_ = text;
        return;
      }
    }
    if (const absl::StatusOr<Revision> revision = node.Write(text); revision.ok()) {
      EXPECT_TRUE(acked_.emplace(*revision, text).second) << *revision << " was acked twice";
    }
  }

  void CheckTrim(Revision before) {
    const Revision trimmed = Trimmed();
    ASSERT_GE(trimmed, before);
    if (trimmed == before) return;
    ++trims_;
    int copies = 0;
    for (const TestNode* node : nodes) {
      if (node->last() >= trimmed) {
        ++copies;
      } else if (node->last() >= before) {
        EXPECT_EQ(store.CountKeys(FabKey("present/" + node->name)), size_t{0})
            << node->name << " was left behind while it was present";
      }
    }
    EXPECT_GE(copies, 2) << "up to " << trimmed;
  }

  void Heal() {
    faulty_ = false;
    staged_.reset();
    SetOverBudget(false);
    while (!store.late.empty()) DeliverOne();
    for (int round = 0; round < 4; ++round) {
      for (TestNode* node : nodes) Revive(*node);
      Settle();
    }
  }

  void CheckHistory() {
    for (const TestNode* node : nodes) ASSERT_NE(node->tracker, nullptr) << node->name;
    const std::vector<std::string> texts = a.Texts();
    EXPECT_TRUE(b.Texts() == texts && c.Texts() == texts);
    EXPECT_EQ(std::set<std::string>(texts.begin(), texts.end()).size(), texts.size());
    for (const auto& [revision, text] : acked_) {
      EXPECT_TRUE(revision <= std::ssize(texts) && texts[revision - 1] == text) << revision;
    }
    EXPECT_EQ(CountLogKeys(store), size_t{0});
  }

  std::mt19937 random_;
  bool faulty_ = false;
  int texts_ = 0;
  int trims_ = 0;
  std::map<Revision, std::string> acked_;
  std::string staged_text_;
  StagedBytes staged_;
};

TEST(TrimmingModelTest, NoAckIsLostWhateverHappensInWhateverOrder) {
  const char* const only = std::getenv("FABTRACK_SEED");
  const char* const count = std::getenv("FABTRACK_SEEDS");
  const int first = only == nullptr ? 1 : std::stoi(only);
  const int last = only != nullptr ? first : std::stoi(count == nullptr ? "12" : count);
  int trims = 0;
  for (int seed = first; seed <= last && !HasFailure(); ++seed) {
    SCOPED_TRACE("FABTRACK_SEED=" + std::to_string(seed));
    TrimmingScenario scenario(seed);
    scenario.Run();
    trims += scenario.trims();
  }
  EXPECT_GT(trims, last - first);  // Or the scenarios would prove little.
}

}  // namespace
}  // namespace fabtrack::server

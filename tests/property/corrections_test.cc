// After any mistakes and corrections, a daemon answers as one that was only told what is in force.
// It also answers about its past as it did then, and its export imports to the same answers.

#include <gtest/gtest.h>

#include <exception>
#include <functional>
#include <stdexcept>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "clients/cli/export/export_folder.h"
#include "clients/cli/export/import_folder.h"
#include "fabtrack/v1/admin.pb.h"
#include "tests/property/answers.h"
#include "tests/property/checks.h"
#include "tests/property/random_user.h"
#include "tests/property/wire.h"

namespace fabtrack::model {
namespace {

constexpr int kStepsOfASequence = 40;

// Takes the steps, and throws std::runtime_error if the daemon is found wrong.
using Property = std::function<void(RandomUser& user, const std::vector<Step>& steps)>;

// Says what went wrong and what led to it, or is empty.
std::string FailureOf(const Property& property, int seed, const std::vector<Step>& steps) {
  RandomUser user(seed);
  try {
    property(user, steps);
    return "";
  } catch (const std::exception& error) {
    return absl::StrCat(error.what(), "\n-- after --\n", absl::StrJoin(user.log(), "\n"));
  }
}

// A sequence that fails is reported without the steps that it fails without.
void ExpectOfRandomSequences(int sequences, const Property& property) {
  ForEachSeed(sequences, [&](int seed) {
    std::vector<Step> steps = MakeSequence(seed, kStepsOfASequence);
    std::string failure = FailureOf(property, seed, steps);
    if (failure.empty()) return;
    for (const int64_t stride : {8, 3, 1, 1}) {
      for (int64_t first = std::ssize(steps) - stride; first >= 0; first -= stride) {
        std::vector<Step> fewer = steps;
        fewer.erase(fewer.begin() + first, fewer.begin() + first + stride);
        std::string still = FailureOf(property, seed, fewer);
        if (still.empty()) continue;
        steps = std::move(fewer);
        failure = std::move(still);
      }
    }
    ADD_FAILURE() << failure;
  });
}

void RequireSame(const std::string& when, const Answers& actual, const Answers& expected) {
  const std::string difference = Difference(actual, expected);
  if (!difference.empty()) throw std::runtime_error(absl::StrCat(when, ", ", difference));
}

Period PeriodToAsk(const RandomUser& user) {
  Random random(0);
  return PickPeriod(user.scenario(), random);
}

Answers AskAfresh(const RandomUser& user) {
  test::TestDaemon fresh;
  fresh.SetNow(ToWire(user.now()));
  user.told().TellAfresh(fresh);
  return AskEverything(fresh.client(), PeriodToAsk(user));
}

void RequireVerified(const test::TestDaemon& daemon) {
  const std::vector<std::string> differences = daemon.Differences();
  if (!differences.empty()) throw std::runtime_error("verify says: " + differences.front());
}

TEST(CorrectionsTest, ADaemonAnswersAsOneThatWasOnlyToldWhatIsInForce) {
  ExpectOfRandomSequences(10, [](RandomUser& user, const std::vector<Step>& steps) {
    test::TestDaemon& daemon = user.daemon();
    const auto answers = [&] { return AskEverything(daemon.client(), PeriodToAsk(user)); };
    for (const Step& step : steps) {
      user.Take(step);
      // A fault could be covered up by a later correction of the same tool.
      if (step.seed % 8 != 0) continue;
      RequireSame("on the way", answers(), AskAfresh(user));
      RequireVerified(daemon);
    }
    const Answers expected = AskAfresh(user);
    RequireSame("at the end", answers(), expected);
    RequireVerified(daemon);
    daemon.Restart();
    RequireSame("after a restart", answers(), expected);
    test::Require(daemon.Ask<v1::RebuildResponse, v1::RebuildRequest>());
    RequireSame("after a rebuild", answers(), expected);
    RequireVerified(daemon);
  });
}

// What a daemon answered at one point of its journal.
struct PastAnswers {
  v1::AsOf point;
  std::vector<std::string> entities;
  Answers answers;
};

TEST(CorrectionsTest, AsOfGivesWhatEachEarlierRevisionGave) {
  ExpectOfRandomSequences(6, [](RandomUser& user, const std::vector<Step>& steps) {
    const test::TestDaemon& daemon = user.daemon();
    std::vector<PastAnswers> past;
    for (const Step& step : steps) {
      if (step.seed % 4 != 0) {
        user.Take(step);
        continue;
      }
      PastAnswers& then = past.emplace_back();
      then.entities = EntitiesOf(daemon.client());
      then.answers = AskHistories(daemon.client(), then.entities, PeriodToAsk(user));
      *then.point.mutable_time() = ToWire(user.now());
      const int64_t revision =
          test::Require(daemon.Ask<v1::ListImportsResponse, v1::ListImportsRequest>()).revision();
      // As of a revision, "now" is when the next one arrived.
      const bool by_time = step.seed % 3 == 0;
      if (by_time) user.Tick();
      if (user.Take(step) && !by_time) then.point.set_revision(revision);
    }
    for (const PastAnswers& then : past) {
      RequireSame("as of " + then.point.ShortDebugString(),
                  AskHistories(daemon.client(), then.entities, PeriodToAsk(user), then.point),
                  then.answers);
    }
  });
}

TEST(CorrectionsTest, AnExportImportsToTheSameAnswers) {
  ExpectOfRandomSequences(8, [](RandomUser& user, const std::vector<Step>& steps) {
    for (const Step& step : steps) user.Take(step);
    const test::ScratchFolder scratch;
    const std::string folder = scratch.Path("export");
    test::Require(cli::ExportFolder(user.daemon().client(), folder));
    test::TestDaemon copy;
    copy.SetNow(ToWire(user.now()));
    test::Require(cli::ImportFolder(copy.client(), folder, {}));
    RequireSame("in the copy", AskEverything(copy.client(), PeriodToAsk(user)),
                AskEverything(user.daemon().client(), PeriodToAsk(user)));
  });
}

// Agreement means little if the daemon refuses most of what is tried.
TEST(CorrectionsTest, TheFirstSequencesHoldEveryKindOfCorrection) {
  std::map<std::string, int> taken;
  for (int seed = 0; seed < 10; ++seed) {
    RandomUser user(seed);
    for (const Step& step : MakeSequence(seed, kStepsOfASequence)) user.Take(step);
    for (const std::string& line : user.log()) ++taken[line.substr(0, line.find(' '))];
  }
  for (const char* call :
       {"Duplicate", "FinishImportRequest", "RetractRequest", "RevokeCorrectionRequest",
        "RenameEntityRequest", "MergeEntityRequest", "RemoveEntityRequest", "RetireEntityRequest",
        "CreateAmendmentRequest", "RevokeAmendmentRequest", "LearnLimitsRequest"}) {
    EXPECT_GE(taken[call], 2) << call;
  }
}

}  // namespace
}  // namespace fabtrack::model

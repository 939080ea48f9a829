// Jobs and their results when the leader that runs them is lost.

#include <gmock/gmock.h>

#include <csignal>
#include <string>

#include "fabtrack/v1/job.pb.h"
#include "tests/cluster/site/await.h"
#include "tests/cluster/site/site.h"
#include "tests/support/value.h"

namespace fabtrack::faults {
namespace {

class JobFailoverTest : public testing::Test {
 protected:
  JobFailoverTest() { site_.Start(); }

  std::string Output(const Words& arguments) {
    const e2e::Outcome outcome = site_.Run(site_.Addresses(), arguments);
    EXPECT_EQ(outcome.exit_code, 0) << outcome.err;
    return outcome.out;
  }

  void KillLeaderAndStartItAgain() {
    site_.Leader().daemon.Stop(SIGKILL);
    site_.AwaitSettled();
    site_.Start();
  }

  v1::Job AwaitState(int64_t id, v1::Job::State state) {
    v1::GetJobRequest request;
    request.set_id(id);
    v1::Job job;
    Await("the job is in " + v1::Job::State_Name(state), [&] {
      const auto response = site_.Leader().client->Call<v1::GetJobResponse>(request);
      if (response.ok()) job = response->job();
      // With progress, the stage is sure to be stored.
      return job.state() == state && (state != v1::Job::STATE_RUNNING || job.progress() > 0);
    });
    return job;
  }

  Site site_{SiteOptions{.faulty = false}};
};

TEST_F(JobFailoverTest, ARunningJobIsStartedAgainOnceAndItsWatchIsEnded) {
  const std::string line = FABTRACK_SOURCE_DIR "/examples/lines/wearing-tools.yaml";
  v1::WatchJobRequest request;
  request.set_id(std::stoll(Output({"simulate", line, "--replications", "60000", "--no-wait"})));
  AwaitState(request.id(), v1::Job::STATE_RUNNING);
  const Machine& follower = site_.machine(site_.Leader().number + 1);
  const auto watch = test::Require(follower.client->OpenStream<v1::WatchJobRequest>());
  watch->Write(request);
  watch->WritesDone();
  v1::WatchJobResponse news;
  ASSERT_TRUE(watch->Read(news));

  KillLeaderAndStartItAgain();
  EXPECT_TRUE(absl::IsUnavailable(watch->Finish()));
  AwaitState(request.id(), v1::Job::STATE_RUNNING);
  KillLeaderAndStartItAgain();
  EXPECT_THAT(AwaitState(request.id(), v1::Job::STATE_FAILED).error(),
              testing::HasSubstr("two leaders were lost"));
}

TEST_F(JobFailoverTest, AFittedModelOutlastsTheLeaderThatFittedIt) {
  Output({"demo-fab", "--tools", "3", "--weeks", "26"});
  // The scheduler fits models too, and a later version changes what is said of the first. So it is
  // replaced now.
  for (int fit = 0; fit < 2; ++fit) Output({"health", "fit", "SIM-CVD-chambers"});
  const Words show = {"health", "model", "SIM-CVD-chambers", "--version", "1", "--format", "json"};
  const std::string before = Output(show);
  KillLeaderAndStartItAgain();
  for (const Machine& machine : site_.machines()) {
    EXPECT_EQ(site_.Run(machine.grpc_port.address(), show).out, before);
  }
}

}  // namespace
}  // namespace fabtrack::faults

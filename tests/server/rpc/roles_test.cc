#include <gmock/gmock.h>

#include <filesystem>
#include <map>
#include <set>

#include "absl/strings/str_cat.h"
#include "fabtrack/v1/ingest.pb.h"
#include "server/access/token.h"
#include "server/rpc/methods.h"
#include "tests/support/daemon/listening_daemon.h"
#include "tests/support/daemon/raw_call.h"

namespace fabtrack::test {
namespace {

using google::protobuf::MethodDescriptor;
using server::Role;

// From the folder of protos, so that a whole new service cannot be overlooked.
std::vector<const MethodDescriptor*> AllRpcs() {
  std::vector<const MethodDescriptor*> rpcs;
  for (const auto& proto :
       std::filesystem::directory_iterator(FABTRACK_SOURCE_DIR "/proto/fabtrack/v1")) {
    const auto* file = google::protobuf::DescriptorPool::generated_pool()->FindFileByName(
        "fabtrack/v1/" + proto.path().filename().string());
    EXPECT_NE(file, nullptr) << proto;
    for (int s = 0; file != nullptr && s < file->service_count(); ++s) {
      for (int m = 0; m < file->service(s)->method_count(); ++m) {
        rpcs.push_back(file->service(s)->method(m));
      }
    }
  }
  return rpcs;
}

// One caller for each role, whose name and token are the role's name.
server::DaemonOptions OneCallerForEachRole() {
  server::DaemonOptions options;
  for (const Role role : {Role::kIngest, Role::kRead, Role::kPlan, Role::kAdmin}) {
    const std::string name(NameOf(role));
    options.callers.push_back({name, {role}, server::HashToken(name)});
  }
  return options;
}

TEST(RolesTest, EveryRpcIsInTheTableOnceWithARole) {
  std::vector<const MethodDescriptor*> listed;
  for (const server::Method& method : server::Methods()) {
    listed.push_back(method.descriptor);
    EXPECT_FALSE(method.roles.empty()) << method.descriptor->name();
  }
  const std::vector<const MethodDescriptor*> rpcs = AllRpcs();
  for (const MethodDescriptor* rpc : rpcs) {
    EXPECT_EQ(std::ranges::count(listed, rpc), 1)
        << rpc->full_name() << " in server/rpc/methods.cc";
  }
  EXPECT_EQ(listed.size(), rpcs.size());
}

TEST(RolesTest, EachRoleMayCallItsRpcsAndNoOthers) {
  using Names = std::set<std::string>;
  const Names senders = {"ingest", "admin"};
  const Names readers = {"read", "plan", "admin"};
  const Names planners = {"plan", "admin"};
  const Names admins = {"admin"};
  const std::map<std::string, Names> expected = {
      {"ApplyPlant", admins},
      {"GetPlant", {"ingest", "read", "plan", "admin"}},
      {"SendBatch", senders},
      {"StreamBatches", senders},
      {"CheckEvents", senders},
      {"GetSource", senders},
      {"ListStatuses", readers},
      {"ListIntervals", readers},
      {"Watch", readers},
      {"ListHealth", readers},
      {"ListScores", readers},
      {"GetPrognosis", readers},
      {"LearnLimits", planners},
      {"ListLearnedLimits", readers},
      {"SetLearnedLimits", planners},
      {"GetModel", readers},
      {"ListRecommendations", readers},
      {"WatchRecommendations", readers},
      {"AcceptRecommendation", planners},
      {"DeferRecommendation", planners},
      {"DismissRecommendation", planners},
      {"ReopenRecommendation", planners},
      {"ListPlannedPms", readers},
      {"ExportCalendar", readers},
      {"PinPm", planners},
      {"UnpinPm", planners},
      {"SetDemandForecast", {"ingest", "plan", "admin"}},
      {"GetDemandForecast", {"ingest", "read", "plan", "admin"}},
      {"GetCompliance", readers},
      {"CreateCalendarFeed", planners},
      {"ListCalendarFeeds", planners},
      {"RevokeCalendarFeed", planners},
      {"CreateJob", planners},
      {"GetJob", readers},
      {"GetJobResult", readers},
      {"ListJobs", readers},
      {"WatchJob", readers},
      {"CancelJob", planners},
      {"ListAmendments", readers},
      {"ListReports", readers},
      {"ListFailures", readers},
      {"SummarizeDowntime", readers},
      {"RankCauses", readers},
      {"ListAnalyses", readers},
      {"Qualify", readers},
      {"CreateAmendment", planners},
      {"RevokeAmendment", planners},
      {"ListEvents", readers},
      {"ListReadings", readers},
      {"ListWipLevels", readers},
      {"ListImports", readers},
      {"ListCorrections", readers},
      {"StartImport", senders},
      {"PreviewImport", readers},
      {"FinishImport", {"ingest", "plan", "admin"}},
      {"StartReplacement", planners},
      {"Retract", planners},
      {"RenameEntity", planners},
      {"MergeEntity", planners},
      {"RemoveEntity", planners},
      {"RetireEntity", planners},
      {"RevokeCorrection", planners},
      {"Verify", admins},
      {"Rebuild", admins},
      {"Backup", admins},
      {"GetCluster", {"ingest", "read", "plan", "admin"}},
      {"ResignLeader", admins},
  };
  const ListeningDaemon daemon(OneCallerForEachRole());
  for (const MethodDescriptor* rpc : AllRpcs()) {
    SCOPED_TRACE(rpc->name());
    const auto call_as = [&](const std::string& token) {
      const std::string path = absl::StrCat("/", rpc->service()->full_name(), "/", rpc->name());
      return RawCall(daemon.port(), {.path = path, .token = token}).status();
    };
    EXPECT_TRUE(absl::IsUnauthenticated(call_as("")));
    EXPECT_TRUE(absl::IsUnauthenticated(call_as("stranger")));
    Names let_in;
    for (const char* role : {"ingest", "read", "plan", "admin"}) {
      const absl::Status status = call_as(role);
      if (absl::IsPermissionDenied(status)) continue;
      // The request is empty, which some handlers refuse.
      EXPECT_TRUE(status.ok() || absl::IsInvalidArgument(status) || absl::IsNotFound(status) ||
                  (rpc->name() == "ResignLeader" && absl::IsFailedPrecondition(status)))
          << role << ": " << status;
      let_in.insert(role);
    }
    EXPECT_EQ(let_in, expected.at(rpc->name()));
  }
}

TEST(RolesTest, ACallIsRefusedBeforeItsRequestComes) {
  const ListeningDaemon daemon(OneCallerForEachRole());
  const auto stream = Require(daemon.Connect("read").OpenStream<v1::StreamBatchesRequest>());
  EXPECT_EQ(stream->Finish(),
            absl::PermissionDeniedError("this needs the role ingest, and \"read\" has only read"));
}

}  // namespace
}  // namespace fabtrack::test

// The whole gateway, as a real program between simulated tools and a real daemon.

#include <gmock/gmock.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <future>
#include <random>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "clients/cpp/pages.h"
#include "clients/gem/hsms/frame.h"
#include "fabtrack/v1/history.pb.h"
#include "tests/clients/gem/site/gateway_site.h"
#include "tests/e2e/certificates.h"
#include "tests/support/value.h"

namespace fabtrack::test {
namespace {

// Each tool reports productive codes that rise as text: 1000, 1001 and so on up to 19ZZ.
class GatewayProgramTest : public testing::Test {
 protected:
  static constexpr size_t kTools = 8;

  static std::string CodeNumbered(size_t number) {
    constexpr std::string_view kDigits = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ";
    return {'1', kDigits.at(number / 36 / 36), kDigits[number / 36 % 36], kDigits[number % 36]};
  }

  void Open(const std::string& rules, const std::string& settings = "") {
    site = std::make_unique<GatewaySite>(kTools, rules, settings);
  }

  // Keeps a few reports waiting in each tool until `is_done` holds.
  void RunUnderLoad(const std::function<bool()>& is_done) {
    site->RunUntil([&] {
      for (size_t i = 0; i < kTools; ++i) {
        const simulator::Tool& tool = *site->tools[i];
        while (tool.is_enabled(GatewaySite::kStateEvent) && tool.waiting_count() < 4 &&
               tool.is_communicating()) {
          const std::string code = CodeNumbered(reported[i]++);
          site->Report(i, code, [this, i, code] {
            acknowledged[i].push_back(code);
            ++acknowledged_count;
          });
        }
      }
      return is_done();
    });
  }

  std::vector<std::string> CodesInHistory(size_t tool) const {
    v1::ListIntervalsRequest request;
    request.add_entities(GatewaySite::ChamberName(tool));
    request.mutable_period()->mutable_from();
    std::vector<std::string> codes;
    const absl::Status status = ForEachPage<v1::ListIntervalsResponse>(
        site->Connect(), request, [&](const v1::ListIntervalsResponse& page) {
          for (const v1::StateInterval& interval : page.intervals()) {
            if (interval.code().starts_with('1')) codes.push_back(interval.code());
          }
          return absl::OkStatus();
        });
    // A daemon that has just started may not be reachable yet, nor know the tool.
    if (!absl::IsNotFound(status) && !absl::IsUnavailable(status)) Require(status);
    return codes;
  }

  size_t CyclesInForce(size_t tool) const {
    v1::ListEventsRequest request;
    request.add_entities(GatewaySite::ChamberName(tool));
    request.set_in_force_only(true);
    size_t cycles = 0;
    Require(ForEachPage<v1::ListEventsResponse>(
        site->Connect(), request, [&](const v1::ListEventsResponse& page) {
          for (const v1::ReceivedEvent& each : page.events()) cycles += each.event().cycles();
          return absl::OkStatus();
        }));
    return cycles;
  }

  void ExpectAllThatWasAcknowledgedOnceAndInOrder() {
    for (size_t i = 0; i < kTools; ++i) {
      const std::vector<std::string> promised = acknowledged[i];
      if (promised.empty()) continue;
      std::vector<std::string> codes;
      site->RunUntil([&] {
        codes = CodesInHistory(i);
        return std::ranges::count(codes, promised.back()) > 0;
      });
      EXPECT_TRUE(std::ranges::adjacent_find(codes, std::greater_equal<>()) == codes.end())
          << testing::PrintToString(codes);
      EXPECT_TRUE(std::ranges::includes(codes, promised)) << testing::PrintToString(codes);
    }
  }

  std::array<size_t, kTools> reported{};
  std::array<std::vector<std::string>, kTools> acknowledged;
  size_t acknowledged_count = 0;
  std::unique_ptr<GatewaySite> site;
};

TEST_F(GatewayProgramTest, WhatWasAcknowledgedSurvivesKillsOfBothPrograms) {
  Open("cycles: [{event: 101, module: B}],");
  std::mt19937 random(20);
  for (int round = 0; round < 60; ++round) {
    const size_t goal = acknowledged_count + 1 + (random() % 150);
    RunUnderLoad([&] { return acknowledged_count >= goal; });
    if (random() % 3 != 0) site->StartGateway();
    if (random() % 2 != 0) continue;
    if (site->daemon == nullptr) {
      site->StartDaemon();
    } else {
      site->daemon.reset();
    }
  }
  site->StartDaemon();
  site->RunUntil([&] {
    return std::ranges::all_of(site->tools,
                               [](const auto& tool) { return tool->waiting_count() == 0; });
  });
  ExpectAllThatWasAcknowledgedOnceAndInOrder();
  for (size_t i = 0; i < kTools; ++i) {
    // A report that the tool gave up may have been stored all the same.
    const size_t cycles = CyclesInForce(i);
    EXPECT_GE(cycles, acknowledged[i].size());
    EXPECT_LE(cycles, acknowledged[i].size() + site->tools[i]->lost_count());
  }
}

TEST_F(GatewayProgramTest, AFullSpoolStopsAcknowledgingAndSaysSo) {
  // The names of the sensors make each report over 4,000 bytes in the spool.
  std::string sensors;
  for (char letter = 'a'; letter < 'a' + 25; ++letter) {
    absl::StrAppend(&sensors, letter == 'a' ? "" : ", ", std::string(160, letter), ": 31");
  }
  Open("readings: [{event: 101, module: B, sensors: {" + sensors + "}}],", "spool_limit_mib: 1");
  site->daemon.reset();
  {
    auto line =
        std::async(std::launch::async, [&] { return site->gateway->AwaitErrLine("is full"); });
    absl::Cleanup end_the_wait = [&] { site->gateway->Signal(SIGKILL); };
    RunUnderLoad(
        [&] { return line.wait_for(std::chrono::seconds(0)) == std::future_status::ready; });
    std::move(end_the_wait).Cancel();
    ASSERT_THAT(line.get(), testing::HasSubstr("no more events are acknowledged"));
  }
  int turns = 0;
  RunUnderLoad([&] { return ++turns > 100; });
  EXPECT_GT(acknowledged_count, 100U);
  EXPECT_LE(acknowledged_count, (size_t{1} << 20) / 4'000);

  site->StartDaemon();
  EXPECT_NE(site->gateway->AwaitErrLine("the spool has room again"), "");
  ExpectAllThatWasAcknowledgedOnceAndInOrder();
}

TEST_F(GatewayProgramTest, ToolsThatTalkNonsenseOrStallHoldUpNoOther) {
  Open("");
  std::string nested;
  for (int depth = 0; depth < 1'000'000; ++depth) nested += "\x01\x01";
  hsms::Frame deep = hsms::DataFrame({.stream = 6, .function = 11}, 0, 1);
  deep.body = nested;
  const std::string bytes = hsms::EncodeFrame(deep);
  site->tools[0]->link().SendBytes("\xFF\xFF\xFF\xFF");
  site->tools[1]->link().SendBytes(bytes);
  site->tools[2]->link().SendBytes(bytes.substr(0, 100));  // The rest never comes.
  RunUnderLoad([&] {
    return std::all_of(acknowledged.begin() + 3, acknowledged.end(),
                       [](const auto& codes) { return codes.size() >= 20; });
  });
  EXPECT_THAT(acknowledged[2], testing::IsEmpty());
  ExpectAllThatWasAcknowledgedOnceAndInOrder();
}

TEST(GatewaySecurityTest, ItReachesADaemonThatDemandsTlsAndATokenAlsoAfterAnOutage) {
  const ScratchFolder folder;
  e2e::MakeCertificateIn(folder, "ca");
  e2e::MakeCertificateIn(folder, "daemon", "ca");
  const std::string token = folder.Path("token");
  const std::string caller =
      e2e::RunFabtrackd({"token", "gem", "--roles", "ingest,read", "--out", token}).out;
  const std::vector<std::string> flags = {
      "--tls-cert", folder.Path("daemon.pem"),
      "--tls-key",  folder.Path("daemon.key"),
      "--config",   folder.Write("daemon.yaml", "callers:\n" + caller)};
  e2e::RunningDaemon daemon(folder.Path("fab.db"), e2e::kAnyPort, flags);
  const std::string program = e2e::ProgramPath("fabtrack-gem");
  e2e::Process tool({program, "simulate", "--listen", e2e::kAnyPort});
  const std::string line = tool.AwaitErrLine("listening on");
  const std::string config =
      absl::StrCat("server: ", daemon.address(), "\nspool: ", folder.Path("spool"),
                   "\ntls_ca: ", folder.Path("ca.pem"), "\ntools: [{name: T, connect: '",
                   absl::StripAsciiWhitespace(line.substr(line.rfind(' '))),
                   "', timers: {t5: 100ms}, states: [{event: 101, module: B, arams: 13}]}]\n");
  EXPECT_THAT(e2e::Process({program, "--config", folder.Write("gem.yaml", config)})
                  .AwaitErrLine("events wait in the spool"),
              testing::HasSubstr("give `token_file`"));

  daemon.Stop();
  e2e::Process gateway(
      {program, "--config", folder.Write("gem.yaml", config + "token_file: " + token)});
  ASSERT_NE(gateway.AwaitErrLine("no daemon answers"), "");
  const e2e::RunningDaemon restarted(folder.Path("fab.db"), daemon.address(), flags);
  e2e::Process watch({e2e::ProgramPath("fabtrack"), "--server", daemon.address(), "--tls-ca",
                      folder.Path("ca.pem"), "--token-file", token, "watch"});
  EXPECT_NE(watch.AwaitOutLine("T/B"), "");
}

TEST(GatewayUsageTest, EveryHelpHasAnExampleAndWrongUsageExitsWith2) {
  const auto run = [](std::vector<std::string> words) {
    words.insert(words.begin(), e2e::ProgramPath("fabtrack-gem"));
    return e2e::Process(std::move(words)).Wait();
  };
  EXPECT_THAT(run({"--help"}).out, testing::HasSubstr("Example:"));
  for (const char* command : {"discover", "simulate"}) {
    EXPECT_THAT(run({command, "--help"}).out,
                testing::HasSubstr(absl::StrCat("  fabtrack-gem ", command, " ")));
  }
  const ScratchFolder folder;
  EXPECT_EQ(run({}).exit_code, 2);
  EXPECT_EQ(run({"discover"}).exit_code, 2);
  const e2e::Outcome mistyped = run({"--config", folder.Write("gem.yaml", "spoool: x\n")});
  EXPECT_EQ(mistyped.exit_code, 2);
  EXPECT_THAT(mistyped.err, testing::HasSubstr("gem.yaml:1"));
}

}  // namespace
}  // namespace fabtrack::test

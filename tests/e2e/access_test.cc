// Tokens, TLS and mutual TLS, set up as docs/security.md says.

#include <gmock/gmock.h>
#include <sqlite3.h>

#include <filesystem>

#include "absl/strings/ascii.h"
#include "clients/cpp/client.h"
#include "fabtrack/v1/history.pb.h"
#include "fabtrack/v1/ingest.pb.h"
#include "tests/e2e/certificates.h"
#include "tests/e2e/programs.h"
#include "tests/support/value.h"

namespace fabtrack::e2e {
namespace {

using testing::HasSubstr;
using testing::Not;
using Words = std::vector<std::string>;

constexpr const char* kEvents = "entity,time,state\nT,2024-03-04T00:00:00Z,PRD\n";

Words operator+(Words first, const Words& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

Words CallersInJournal(const std::string& path) {
  Words callers;
  const auto add = [](void* all, int /*columns*/, char** row, char** /*names*/) {
    static_cast<Words*>(all)->emplace_back(row[0]);
    return 0;
  };
  sqlite3* database = nullptr;
  sqlite3_open(path.c_str(), &database);
  sqlite3_exec(database, "SELECT DISTINCT caller FROM journal", add, &callers, nullptr);
  sqlite3_close(database);
  return callers;
}

MATCHER(Succeeds, "") {
  *result_listener << arg.err;
  return arg.exit_code == 0;
}

MATCHER_P(FailsWith, words, "") {
  *result_listener << arg.err;
  return arg.exit_code != 0 && arg.err.find(words) != std::string::npos;
}

class Access : public testing::Test {
 protected:
  // Makes NAME.token, and gives its entry.
  std::string MakeToken(const std::string& name, const std::string& roles) const {
    const Outcome made = RunFabtrackd({"token", name, "--roles", roles, "--out", Token(name)});
    EXPECT_THAT(made, Succeeds());
    return made.out;
  }

  void MakeCertificate(const std::string& name, const std::string& authority = "",
                       const std::string& alternative_name = "IP:127.0.0.1") const {
    MakeCertificateIn(folder, name, authority, alternative_name);
  }

  std::string Token(const std::string& name) const { return folder.Path(name + ".token"); }
  std::string Pem(const std::string& name) const { return folder.Path(name + ".pem"); }
  std::string Key(const std::string& name) const { return folder.Path(name + ".key"); }
  Words As(const std::string& name) const {
    return {"--tls-cert", Pem(name), "--tls-key", Key(name)};
  }
  Words Trusting(const std::string& authority) const { return {"--tls-ca", Pem(authority)}; }

  Words Callers(const std::string& entries) const {
    return {"--config", folder.Write("config.yaml", "callers:\n" + entries)};
  }

  // Opens a stream with the token of `name`, and waits for its first response.
  template <class Request, class Response>
  std::unique_ptr<Stream> StreamOf(const std::string& name, const RunningDaemon& daemon) const {
    const std::string token(absl::StripAsciiWhitespace(ReadFile(Token(name))));
    const Client client = test::Require(Client::Connect(daemon.address(), {.token = token}));
    std::unique_ptr<Stream> stream = test::Require(client.OpenStream<Request>());
    Response first;
    EXPECT_TRUE(stream->Write(Request()) && stream->Read(first));
    return stream;
  }

  ScratchFolder folder;
  const std::string database = folder.Path("fab.db");
  const Words status = {"status"};
};

TEST_F(Access, ATokenIsNewEachTimePrivateAndNeverWrittenOver) {
  EXPECT_NE(MakeToken("a", "read,plan").substr(12), MakeToken("b", "read,plan").substr(12));
  using std::filesystem::perms;
  EXPECT_EQ(std::filesystem::status(Token("a")).permissions(),
            perms::owner_read | perms::owner_write);
  const std::string token = ReadFile(Token("a"));
  EXPECT_THAT(RunFabtrackd({"token", "a", "--roles", "read", "--out", Token("a")}),
              FailsWith("File exists"));
  EXPECT_EQ(ReadFile(Token("a")), token);
}

TEST_F(Access, AnIngestTokenImportsUnderItsNameAndReadsNoHistory) {
  const std::string entry = MakeToken("o'mes", "ingest");
  MakeToken("stranger", "admin");
  RunningDaemon daemon(database, kAnyPort, Callers(entry));
  EXPECT_THAT(daemon.Run({"import", "-", "--token-file", Token("o'mes")}, kEvents), Succeeds());
  EXPECT_THAT(daemon.Run({"status", "--token-file", Token("o'mes")}), FailsWith("needs the role"));
  EXPECT_THAT(daemon.Run({"status", "--token-file", Token("stranger")}), FailsWith("not know"));
  EXPECT_THAT(daemon.Run(status), FailsWith("needs a token"));

  const std::string log = daemon.Stop().err;
  EXPECT_THAT(log, HasSubstr("refused ListStatuses"));
  for (const char* name : {"o'mes", "stranger"}) {
    const std::string token(absl::StripAsciiWhitespace(ReadFile(Token(name))));
    EXPECT_THAT(entry + log + ReadFile(database), Not(HasSubstr(token)));
  }
  EXPECT_THAT(CallersInJournal(database), testing::ElementsAre("o'mes"));
  EXPECT_THAT(RunFabtrack({"--db", database, "status"}), Succeeds());
}

TEST_F(Access, AnIngestTokenMakesADryRunWithoutFigures) {
  const RunningDaemon daemon(database, kAnyPort, Callers(MakeToken("mes", "ingest")));
  const Outcome tried =
      daemon.Run({"import", "-", "--dry-run", "--token-file", Token("mes")}, kEvents);
  ASSERT_THAT(tried, Succeeds());
  EXPECT_THAT(tried.out, testing::AllOf(HasSubstr("to store"), Not(HasSubstr("Before"))));
  EXPECT_EQ(
      tried.err,
      "warning: the figures before and after are left out, as they need the role read or plan\n");
}

TEST_F(Access, AHostsTokenSendsHeartbeatsButUndoesNothing) {
  const RunningDaemon daemon(database, kAnyPort, Callers(MakeToken("mes", "ingest")));
  const Words token = {"--token-file", Token("mes")};
  const Outcome imported = daemon.Run(Words{"import", "-", "--format=csv"} + token, kEvents);
  ASSERT_THAT(imported, Succeeds());
  const std::string id = ParseCsv(imported.out).at(0).at("import_id");
  EXPECT_THAT(daemon.Run(Words{"heartbeat", "T"} + token), Succeeds());
  for (const Words& command :
       {Words{"retract", "--import", id}, Words{"import", "-", "--replace", id},
        Words{"entity", "remove", "T"}, Words{"revoke", id}}) {
    EXPECT_THAT(daemon.Run(command + token + Words{"--why=x"}, kEvents),
                FailsWith("needs the role"));
  }
}

TEST_F(Access, TheTokenComesFromAFileOrElseTheEnvironment) {
  const RunningDaemon daemon(database, kAnyPort, Callers(MakeToken("board", "read")));
  const std::string token(absl::StripAsciiWhitespace(ReadFile(Token("board"))));
  const auto run = [&](const std::string& variable, const Words& flags) {
    return Process(Words{"/usr/bin/env", "FABTRACK_TOKEN=" + variable, ProgramPath("fabtrack"),
                         "--server", daemon.address(), "status"} +
                   flags)
        .Wait();
  };
  EXPECT_THAT(run(token, {}), Succeeds());
  const std::string from_notepad = folder.Write("notepad.txt", "\uFEFF" + token + "\r\n");
  EXPECT_THAT(run("wrong", {"--token-file", from_notepad}), Succeeds());
  EXPECT_THAT(run(token, {"--token-file", folder.Write("empty", "")}), FailsWith("is empty"));
  EXPECT_THAT(run(token, {"--token-file", folder.Path("none")}), FailsWith("No such file"));
}

TEST_F(Access, TlsWorksAndEachMismatchSaysWhatToCheck) {
  MakeCertificate("ca");
  MakeCertificate("other-ca");
  MakeCertificate("daemon", "ca");
  MakeCertificate("elsewhere", "ca", "DNS:elsewhere.test");
  const RunningDaemon daemon(database, kAnyPort, As("daemon") + Callers(MakeToken("a", "read")));
  const Words with_token = {"status", "--token-file", Token("a")};
  EXPECT_THAT(daemon.Run(with_token + Trusting("ca")), Succeeds());
  EXPECT_THAT(daemon.Run(with_token), FailsWith("if it uses TLS"));
  EXPECT_THAT(daemon.Run(with_token + Trusting("other-ca")), FailsWith("signed its certificate"));
  EXPECT_THAT(daemon.Run({"status", "--tls-ca", ""}), FailsWith("--tls-ca needs a file"));

  const RunningDaemon misnamed(folder.Path("2.db"), kAnyPort, As("elsewhere"));
  EXPECT_THAT(misnamed.Run(status + Trusting("ca")), FailsWith("for another host"));
  const RunningDaemon plain(folder.Path("3.db"));
  EXPECT_THAT(plain.Run(status + Trusting("ca")), FailsWith("check that it uses TLS"));
}

TEST_F(Access, MutualTlsGivesRolesToTheNamesOfTrustedCertificatesOnly) {
  MakeCertificate("ca");
  MakeCertificate("other-ca");
  for (const char* name : {"daemon", "mes", "unlisted"}) MakeCertificate(name, "ca");
  MakeCertificate("board", "ca", "DNS:board.test");
  MakeCertificate("lookalike", "other-ca", "DNS:board.test");
  RunningDaemon daemon(database, kAnyPort,
                       As("daemon") + Words{"--tls-client-ca", Pem("ca")} +
                           Callers(MakeToken("root", "admin") +
                                   "  - {name: line 1, roles: ingest, certificate_name: mes}\n"
                                   "  - {name: b, roles: read, certificate_name: board.test}\n"));
  const Words secure = status + Trusting("ca");
  const Words root = {"--token-file", Token("root")};
  EXPECT_THAT(daemon.Run(Words{"import", "-"} + Trusting("ca") + As("mes"), kEvents), Succeeds());
  EXPECT_THAT(daemon.Run(secure + As("board")), Succeeds());
  EXPECT_THAT(daemon.Run(secure + As("unlisted") + root), Succeeds());
  EXPECT_THAT(daemon.Run(secure + As("mes")), FailsWith("needs the role"));
  EXPECT_THAT(daemon.Run(secure + As("unlisted")), FailsWith("no caller has the certificate"));
  EXPECT_THAT(daemon.Run(secure + As("lookalike")), FailsWith("may not trust"));
  EXPECT_THAT(daemon.Run(secure + root), FailsWith("may need a client certificate"));
  daemon.Stop();
  EXPECT_THAT(CallersInJournal(database), testing::ElementsAre("line 1"));
}

TEST_F(Access, AReloadEndsTheStreamsOfThoseWhoLostTheirRightAndNoOthers) {
  const std::string kept = MakeToken("kept", "ingest");
  std::string demoted = MakeToken("demoted", "read");
  RunningDaemon daemon(database, kAnyPort,
                       Callers(kept + demoted + MakeToken("gone", "ingest,read")));
  using Batch = v1::StreamBatchesRequest;
  const auto kept_sender = StreamOf<Batch, v1::StreamBatchesResponse>("kept", daemon);
  const auto gone_sender = StreamOf<Batch, v1::StreamBatchesResponse>("gone", daemon);
  const auto gone_watch = StreamOf<v1::WatchRequest, v1::WatchResponse>("gone", daemon);
  const auto demoted_watch = StreamOf<v1::WatchRequest, v1::WatchResponse>("demoted", daemon);

  Callers(kept + demoted.replace(demoted.find("read"), 4, "ingest") + MakeToken("new", "read"));
  EXPECT_THAT(daemon.Reload(), HasSubstr("reload: done"));
  v1::StreamBatchesResponse ack;
  v1::WatchResponse news;
  EXPECT_FALSE(gone_sender->Read(ack) || gone_watch->Read(news) || demoted_watch->Read(news));
  EXPECT_TRUE(absl::IsUnauthenticated(gone_sender->Finish()));
  EXPECT_TRUE(absl::IsUnauthenticated(gone_watch->Finish()));
  EXPECT_TRUE(absl::IsPermissionDenied(demoted_watch->Finish()));
  EXPECT_TRUE(kept_sender->Write(Batch()) && kept_sender->Read(ack));
  EXPECT_THAT(daemon.Run({"status", "--token-file", Token("new")}), Succeeds());
  EXPECT_THAT(daemon.Run({"status", "--token-file", Token("gone")}), FailsWith("not know"));
}

TEST_F(Access, AReloadTakesNewCertificatesOrElseNothing) {
  MakeCertificate("ca");
  MakeCertificate("new-ca");
  MakeCertificate("daemon", "ca");
  RunningDaemon daemon(database, kAnyPort, As("daemon") + Callers(MakeToken("old", "read")));
  const Words as_old = {"status", "--token-file", Token("old")};
  const Words as_new = {"status", "--token-file", Token("new")};

  Callers(MakeToken("new", "read"));
  folder.Write("daemon.key", ReadFile(Key("ca")));
  EXPECT_THAT(daemon.Reload(), AllOf(HasSubstr("refused"), HasSubstr("is not the key")));
  EXPECT_THAT(daemon.Run(as_old + Trusting("ca")), Succeeds());
  EXPECT_THAT(daemon.Run(as_new + Trusting("ca")), FailsWith("not know"));

  MakeCertificate("daemon", "new-ca");
  EXPECT_THAT(daemon.Reload(), HasSubstr("reload: done"));
  EXPECT_THAT(daemon.Run(as_new + Trusting("new-ca")), Succeeds());
  EXPECT_THAT(daemon.Run(as_new + Trusting("ca")), FailsWith("signed its certificate"));
}

TEST_F(Access, NoReloadOpensTheDaemonToAllOrStopsIt) {
  MakeCertificate("daemon");
  const std::string entry = MakeToken("a", "read");
  RunningDaemon daemon(database, kAnyPort, Callers(entry));
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"banner: no callers\n", "to turn authentication off, restart"},
      {"callers:\n", "callers: is empty"},
      {"callers: [{name: a", "config.yaml:"},
      {"tls_cert: " + Pem("daemon") + "\ntls_key: " + Key("daemon") + "\ncallers:\n" + entry,
       "on or off, restart"},
  };
  for (const auto& [config, words] : cases) {
    folder.Write("config.yaml", config);
    EXPECT_THAT(daemon.Reload(), AllOf(HasSubstr("refused"), HasSubstr(words)));
    EXPECT_THAT(daemon.Run(status), FailsWith("needs a token"));
    EXPECT_THAT(daemon.Run({"status", "--token-file", Token("a")}), Succeeds());
  }
  folder.Write("config.yaml", "banner: Test\nfuture_margin: 1h\ncallers:\n" + entry);
  EXPECT_THAT(daemon.Reload(), HasSubstr("reload: done"));
  const Outcome stopped = daemon.Stop();
  EXPECT_THAT(stopped, Succeeds());
  EXPECT_THAT(stopped.err, HasSubstr("a change of future_margin, banner takes a restart"));
}

TEST_F(Access, BothProgramsNameABadCertificateOrKey) {
  MakeCertificate("a");
  MakeCertificate("b");
  ASSERT_THAT(Process({"/usr/bin/env", "openssl", "x509", "-in", Pem("a"), "-key", Key("a"),
                       "-days", "-1", "-out", Pem("expired")})
                  .Wait(),
              Succeeds());
  const RunningDaemon daemon(database);
  const std::vector<std::array<std::string, 3>> cases = {
      {Pem("a"), Key("b"), "b.key: is not the key of the certificate"},
      {Pem("a"), Key("none"), "none.key: No such file"},
      {Pem("a"), folder.Path(""), "Is a directory"},
      {Pem("a"), Pem("a"), "a.pem: has no private key"},
      {Key("a"), Key("a"), "a.key: has no certificate"},
      {Pem("expired"), Key("a"), "has expired"},
      {folder.Write("big", std::string(2 << 20, 'x')), Key("a"), "limit of 1 MiB"},
  };
  for (const auto& [certificate, key, words] : cases) {
    const Words flags = {"--tls-cert", certificate, "--tls-key", key};
    EXPECT_THAT(RunFabtrackd(Words{"--db", database, "--listen", kAnyPort} + flags),
                FailsWith(words));
    EXPECT_THAT(daemon.Run(status + Trusting("a") + flags), FailsWith(words));
  }
}

}  // namespace
}  // namespace fabtrack::e2e

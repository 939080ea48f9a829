#include "tests/bench/baseline.h"

#include <grpcpp/generic/async_generic_service.h>
#include <grpcpp/grpcpp.h>

#include <fstream>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "storage/sqlite.h"
#include "tests/bench/scoreboard.h"
#include "tests/support/value.h"

namespace fabtrack::bench {
namespace {

using test::Require;

std::unique_ptr<storage::Connection> CreateTable(const std::string& path) {
  std::ofstream(path).close();
  auto connection = Require(storage::Connection::Open(path));
  Require(connection->Execute(R"sql(
      PRAGMA journal_mode = WAL;
      PRAGMA synchronous = FULL;
      CREATE TABLE event (entity TEXT, time INTEGER, state INTEGER, cycles INTEGER, reason TEXT,
                          PRIMARY KEY (entity, time)) WITHOUT ROWID)sql"));
  return connection;
}

constexpr const char* kInsert = "INSERT INTO event VALUES (?, ?, ?, ?, ?)";

void Commit(const Workload& workload, absl::Span<const demo_fab::Happening> events,
            storage::Connection& connection) {
  v1::Event event;
  Require(connection.Transact([&]() -> absl::Status {
    for (const demo_fab::Happening& each : events) {
      workload.fab.Describe(each, event);
      RETURN_IF_ERROR(connection.Run(
          kInsert, {event.entity(), each.unix_millis, each.code, each.cycles, event.reason()}));
    }
    return absl::OkStatus();
  }));
}

// Each small commit rewrites a page for nearly every row, which for all rows would be some 70 GB.
// So only a stretch in the middle of each tenth is timed, and the rest is loaded in bulk.
double EstimateIngestSeconds(const Workload& workload, storage::Connection& connection) {
  constexpr size_t kStretches = 10;
  constexpr size_t kCommitsPerStretch = 20;
  const size_t tenth = workload.events.size() / kStretches;
  absl::Span<const demo_fab::Happening> rest = workload.events;
  const auto take = [&](size_t count) {
    const auto taken = rest.subspan(0, count);
    rest.remove_prefix(taken.size());
    return taken;
  };
  const auto load_in_bulk = [&](size_t count) {
    Require(connection.Execute("PRAGMA cache_size = -200000"));
    Commit(workload, take(count), connection);
    Require(connection.Execute("PRAGMA wal_checkpoint(TRUNCATE); PRAGMA cache_size = -32000"));
  };
  double seconds = 0;
  load_in_bulk(tenth / 2);
  for (size_t stretch = 0; stretch < kStretches; ++stretch) {
    for (size_t i = 0; i < kCommitsPerStretch; ++i) {
      seconds += Seconds([&] { Commit(workload, take(kBatchEvents), connection); });
    }
    load_in_bulk(tenth - (kCommitsPerStretch * kBatchEvents));
  }
  return seconds * static_cast<double>(tenth) / (kCommitsPerStretch * kBatchEvents);
}

class Committer : public BareServer, public grpc::CallbackGenericService {
 public:
  explicit Committer(const std::string& path) : connection_(CreateTable(path)) {
    grpc::ServerBuilder builder;
    builder.AddListeningPort("127.0.0.1:0", grpc::InsecureServerCredentials(), &port_);
    builder.RegisterCallbackGenericService(this);
    server_ = builder.BuildAndStart();
  }

  std::string address() const override { return absl::StrCat("127.0.0.1:", port_); }

  grpc::ServerGenericBidiReactor* CreateReactor(
      grpc::GenericCallbackServerContext* /*context*/) override {
    return new Reactor(*this);
  }

 private:
  // Calls come one at a time, so the connection needs no lock.
  class Reactor : public grpc::ServerGenericBidiReactor {
   public:
    explicit Reactor(Committer& owner) : owner_(&owner) { StartRead(&message_); }

    void OnReadDone(bool /*ok*/) override {
      Require(owner_->connection_->Run(kInsert, {"T", ++owner_->calls_, 1000, 0, ""}));
      const grpc::Slice nothing;
      message_ = grpc::ByteBuffer(&nothing, 1);
      StartWriteAndFinish(&message_, {}, grpc::Status::OK);
    }

    void OnDone() override { delete this; }

   private:
    Committer* owner_;
    grpc::ByteBuffer message_;
  };

  std::unique_ptr<storage::Connection> connection_;
  int64_t calls_ = 0;
  int port_ = 0;
  std::unique_ptr<grpc::Server> server_;
};

}  // namespace

BaselineResult RunBaseline(const Workload& workload, const std::string& path) {
  const auto connection = CreateTable(path);
  BaselineResult result;
  result.ingest_seconds = EstimateIngestSeconds(workload, *connection);
  result.query_seconds = Seconds([&] {
    Require(connection->ForEachRow(
        R"sql(SELECT entity, state / 1000, sum(until - time)
              FROM (SELECT entity, state, time,
                           lead(time, 1, ?) OVER (PARTITION BY entity ORDER BY time) AS until
                    FROM event)
              GROUP BY 1, 2)sql",
        {workload.events.back().unix_millis}, [&](const storage::Cursor& row) {
          if (row.Integer(1) == 1)
            result.productive_hours += static_cast<double>(row.Integer(2)) / 3.6e6;
          return absl::OkStatus();
        }));
  });
  return result;
}

std::unique_ptr<BareServer> BareServer::Start(const std::string& database_path) {
  return std::make_unique<Committer>(database_path);
}

}  // namespace fabtrack::bench

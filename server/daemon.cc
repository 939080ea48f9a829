#include "server/daemon.h"

#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/grpcpp.h>
#include <grpcpp/impl/codegen/server_callback_handlers.h>
#include <grpcpp/impl/service_type.h>
#include <spdlog/spdlog.h>

#include <chrono>
#include <deque>
#include <map>
#include <mutex>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/base/status_macros.h"
#include "proto/support/rpc_path.h"
#include "server/access/exposure.h"
#include "server/base/meters.h"
#include "server/base/repeating_task.h"
#include "server/base/settings.h"
#include "server/grpc/call.h"
#include "server/grpc/security.h"
#include "server/grpc/tls_credentials.h"
#include "server/http/listener.h"
#include "server/http/site.h"
#include "server/jobs/runner.h"
#include "server/jobs/work.h"
#include "server/scheduler/calendar_keeper.h"
#include "server/scheduler/scheduler.h"
#include "server/services/watch_timer.h"
#include "server/tracker/backup_keeper.h"

namespace fabtrack::server {
namespace {

// How long a stop waits for clients to take their last responses.
constexpr std::chrono::seconds kGrace(2);

// How often the daemon looks whether a full disk has room again, and whether a backup or a
// dated change of a tool is due.
constexpr std::chrono::milliseconds kUpkeepPause(500);

// Registers methods the way that generated code does, but from their descriptors.
class RawService : public grpc::Service {
 public:
  void Add(const Method& method,
           const std::function<GrpcReactor*(grpc::CallbackServerContext*)>& start) {
    paths_.push_back(PathOf(*method.descriptor));
    AddMethod(new grpc::internal::RpcServiceMethod(
        paths_.back().c_str(), grpc::internal::RpcMethod::BIDI_STREAMING, nullptr));
    MarkMethodRawCallback(
        static_cast<int>(paths_.size()) - 1,
        new grpc::internal::CallbackBidiHandler<grpc::ByteBuffer, grpc::ByteBuffer>(start));
  }

 private:
  std::deque<std::string> paths_;  // gRPC keeps pointers to them.
};

class ServingDaemon : public Daemon {
 public:
  ServingDaemon() = default;
  ServingDaemon(const ServingDaemon&) = delete;
  ServingDaemon& operator=(const ServingDaemon&) = delete;

  ~ServingDaemon() override {
    SetServing(false);
    upkeep_.clear();
    calls_.Stop();
    if (calendar_keeper_ != nullptr) calendar_keeper_->Stop();
    if (scheduler_ != nullptr) scheduler_->Stop();
    if (server_ != nullptr) server_->Shutdown(std::chrono::system_clock::now() + kGrace);
    server_.reset();
    if (http_ != nullptr) {
      calls_.AwaitNone(kGrace);
      http_->Close();
      while (!calls_.AwaitNone(kGrace)) spdlog::info("waiting for {} calls to end", calls_.size());
    }
    site_.reset();
    calendar_keeper_.reset();
    scheduler_.reset();
    jobs_.reset();
    tracker_.reset();
  }

  absl::Status Run(const DaemonOptions& options) {
    started_with_ = options;
    for (const std::string& address : {options.listen_address, options.http_address}) {
      if (address.empty()) continue;
      RETURN_IF_ERROR(CheckExposure(address, {.tls = !options.tls.certificate.empty(),
                                              .authentication = !options.callers.empty(),
                                              .waived = options.allow_insecure}));
    }
    ASSIGN_OR_RETURN(tracker_,
                     Tracker::Open({
                         .database_path = options.database_path,
                         .create_database = options.create_database,
                         .clock = [clock = options.clock] { return absl::ToUnixMicros(clock()); },
                         .on_change = [this] { OnChange(); },
                         .upgrade_log = options.upgrade_log,
                     }));
    jobs_ = std::make_unique<JobRunner>(*tracker_, Perform, [this] { OnChange(); });
    scheduler_ = std::make_unique<Scheduler>(*tracker_);
    calendar_keeper_ = std::make_unique<CalendarKeeper>(*tracker_, *scheduler_);
    const Call common = {.tracker = tracker_.get(),
                         .scheduler = scheduler_.get(),
                         .calendar_keeper = calendar_keeper_.get(),
                         .jobs = jobs_.get(),
                         .meters = &meters_,
                         .future_margin = absl::ToInt64Microseconds(options.future_margin),
                         .cancelled = [] { return false; }};
    calls_.Open(common, options.callers);
    RETURN_IF_ERROR(ServeGrpc(options));
    if (!options.http_address.empty()) RETURN_IF_ERROR(ServeHttp(options, common));
    if (options.background) {
      jobs_->Resume();
      scheduler_->Start(
          [this](const std::string& program) { return StartFit(program, *tracker_, *jobs_); });
      calendar_keeper_->Start();
    }
    SetServing(true);
    OnChange();
    if (options.background) StartUpkeep(options.backups);
    return absl::OkStatus();
  }

  int port() const override { return port_; }
  int http_port() const override { return http_ == nullptr ? 0 : http_->port(); }

  absl::Status ReplaceTls(const TlsMaterial& tls) override {
    if (tls.certificate.empty() != (grpc_tls_ == nullptr) ||
        (grpc_tls_ != nullptr && tls.authorities.empty() == grpc_tls_->mutual())) {
      return absl::FailedPreconditionError(
          "to turn TLS or mutual TLS on or off, restart the daemon");
    }
    if (grpc_tls_ == nullptr) return absl::OkStatus();
    if (http_ != nullptr) RETURN_IF_ERROR(http_->ReplaceTls(tls));
    grpc_tls_->Replace(tls);
    return absl::OkStatus();
  }

  void Reload(absl::FunctionRef<absl::StatusOr<DaemonOptions>()> read) override {
    const absl::StatusOr<DaemonOptions> wanted = read();
    const absl::Status status = wanted.ok() ? ReplaceAccess(*wanted) : wanted.status();
    meters_.reload_refused = !status.ok();
    if (!status.ok()) {
      spdlog::error("reload: refused, so the old callers and certificates stay: {}",
                    std::string(status.message()));
      return;
    }
    if (const auto keys = KeysThatNeedRestart(started_with_, *wanted); !keys.empty()) {
      spdlog::warn("a change of {} takes a restart", absl::StrJoin(keys, ", "));
    }
    spdlog::info("reload: done; TLS is {}; entries in callers: {}",
                 wanted->tls.certificate.empty() ? "off" : "on", wanted->callers.size());
  }

  std::shared_ptr<grpc::Channel> InProcessChannel() override {
    grpc::ChannelArguments arguments;
    arguments.SetMaxReceiveMessageSize(-1);
    return server_->InProcessChannel(arguments);
  }

 private:
  absl::Status ReplaceAccess(const DaemonOptions& wanted) {
    // A file that was cut short, or is being written, must not let everyone in.
    if (wanted.callers.empty() && !calls_.callers()->empty()) {
      return absl::FailedPreconditionError(
          "callers: there are none; to turn authentication off, restart the daemon");
    }
    RETURN_IF_ERROR(ReplaceTls(wanted.tls));
    calls_.ReplaceCallers(wanted.callers);
    return absl::OkStatus();
  }

  // Each has its own thread, since a backup may take long.
  void StartUpkeep(const BackupSchedule& backups) {
    upkeep_.emplace_back(kUpkeepPause, [this](const std::stop_token&) { tracker_->Recover(); });
    upkeep_.emplace_back(kUpkeepPause,
                         [this, timer = WatchTimer(*tracker_)](const std::stop_token&) mutable {
                           if (timer.HasPassedChange()) calls_.WakeFeeds();
                         });
    if (backups.folder.empty()) return;
    upkeep_.emplace_back(kUpkeepPause, [keeper = BackupKeeper(backups, *tracker_, meters_)](
                                           const std::stop_token& stop) mutable {
      keeper.SaveIfDue([&] { return stop.stop_requested(); });
    });
  }

  absl::Status ServeGrpc(const DaemonOptions& options) {
    static std::once_flag plugins;
    std::call_once(plugins, [] {
      grpc::EnableDefaultHealthCheckService(true);
      grpc::reflection::InitProtoReflectionServerBuilderPlugin();
    });

    for (const Method& method : Methods()) {
      services_[method.descriptor->service()->full_name()].Add(
          method,
          [this, &method](auto* context) { return StartGrpcCall(method, *context, calls_); });
    }
    grpc::ServerBuilder builder;
    for (auto& [name, service] : services_) builder.RegisterService(&service);
    LimitTransport(builder);
    // Otherwise a second daemon would bind the same port, and get half of the events.
    builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
    std::shared_ptr<grpc::ServerCredentials> credentials = grpc::InsecureServerCredentials();
    if (!options.tls.certificate.empty()) {
      grpc_tls_ = std::make_shared<TlsCredentials>(options.tls);
      credentials = grpc_tls_;
    }
    if (!options.listen_address.empty()) {
      builder.AddListeningPort(options.listen_address, credentials, &port_);
    }
    server_ = builder.BuildAndStart();
    if (server_ != nullptr) return absl::OkStatus();
    return absl::UnavailableError(absl::StrCat("cannot listen on ", options.listen_address,
                                               "; is the port in use, or the address wrong?"));
  }

  absl::Status ServeHttp(const DaemonOptions& options, const Call& common) {
    site_ = std::make_unique<Site>(options, common, calls_);
    ASSIGN_OR_RETURN(http_, HttpListener::Start(options.http_address, options.tls, kMaxRequestBytes,
                                                std::bind_front(&Site::Serve, site_.get())));
    return absl::OkStatus();
  }

  void SetServing(bool serving) {
    const std::lock_guard lock(mutex_);
    serving_ = serving;
  }

  // After a failed write the daemon as a whole is unhealthy, but the services that only read serve.
  void OnChange() {
    const std::lock_guard lock(mutex_);
    if (!serving_) return;
    calls_.WakeFeeds();
    const bool healthy = tracker_->health().ok();
    if (std::exchange(reported_healthy_, healthy) == healthy) return;
    grpc::HealthCheckServiceInterface& health = *server_->GetHealthCheckService();
    health.SetServingStatus("", healthy);
    for (const auto& [name, service] : services_) {
      health.SetServingStatus(name, healthy || name != "fabtrack.v1.IngestService");
    }
  }

  DaemonOptions started_with_;
  std::unique_ptr<Tracker> tracker_;
  std::unique_ptr<JobRunner> jobs_;
  std::unique_ptr<Scheduler> scheduler_;
  std::unique_ptr<CalendarKeeper> calendar_keeper_;
  Meters meters_;
  std::deque<RepeatingTask> upkeep_;
  std::unique_ptr<HttpListener> http_;  // Before the calls, whose threads may hold its exchanges.
  OpenCalls calls_;
  std::unique_ptr<Site> site_;
  std::map<std::string, RawService> services_;
  std::shared_ptr<TlsCredentials> grpc_tls_;  // Null without TLS.
  std::unique_ptr<grpc::Server> server_;
  int port_ = 0;

  std::mutex mutex_;
  bool serving_ = false;
  std::optional<bool> reported_healthy_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Daemon>> Daemon::Start(const DaemonOptions& options) {
  auto daemon = std::make_unique<ServingDaemon>();
  RETURN_IF_ERROR(daemon->Run(options));
  return daemon;
}

}  // namespace fabtrack::server

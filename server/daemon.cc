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
#include "server/base/settings.h"
#include "server/grpc/call.h"
#include "server/grpc/security.h"
#include "server/grpc/tls_credentials.h"
#include "server/http/listener.h"
#include "server/http/site.h"
#include "server/node/node.h"
#include "server/node/node_router.h"
#include "server/node/open_database.h"
#include "server/node/workers.h"

namespace fabtrack::server {
namespace {

// How long a stop waits for clients to take their last responses.
constexpr std::chrono::seconds kGrace(2);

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
    if (database_ != nullptr) database_->StopUpkeep();
    calls_.Stop();
    if (workers_ != nullptr) workers_->Stop();
    // It resigns before the wait for clients, so that another node leads meanwhile.
    if (node_ != nullptr) node_->Stop();
    if (server_ != nullptr) server_->Shutdown(std::chrono::system_clock::now() + kGrace);
    server_.reset();
    if (http_ != nullptr) {
      calls_.AwaitNone(kGrace);
      http_->Close();
      while (!calls_.AwaitNone(kGrace)) spdlog::info("waiting for {} calls to end", calls_.size());
    }
    site_.reset();
    if (node_ != nullptr) node_->peers().AwaitCalls();
    workers_.reset();
    database_.reset();
  }

  absl::Status Run(const DaemonOptions& options) {
    started_with_ = options;
    if (options.cluster) peer_authorities_ = options.cluster->peer_authorities;
    for (const std::string& address : {options.listen_address, options.http_address}) {
      if (address.empty()) continue;
      RETURN_IF_ERROR(CheckExposure(address, {.tls = !options.tls.certificate.empty(),
                                              .authentication = !options.callers.empty(),
                                              .waived = options.allow_insecure}));
    }
    Call common = {.meters = &meters_,
                   .future_margin = absl::ToInt64Microseconds(options.future_margin),
                   .cancelled = [] { return false; }};
    const auto on_change = [this] { OnChange(); };
    const auto wake_feeds = [this] { calls_.WakeFeeds(); };
    if (options.cluster) {
      node_ = std::make_unique<Node>(options, meters_, on_change);
      router_ = std::make_unique<NodeRouter>(*node_, wake_feeds);
      common.cluster = node_.get();
    } else {
      ASSIGN_OR_RETURN(database_, OpenDatabase::Open(options, /*log=*/nullptr, on_change));
      workers_ = std::make_unique<Workers>(database_->tracker(), /*epoch=*/0, on_change);
      common = workers_->Equip(common);
    }
    calls_.Open(common, options.callers, router_.get());
    RETURN_IF_ERROR(ServeGrpc(options));
    if (!options.http_address.empty()) RETURN_IF_ERROR(ServeHttp(options, common));
    if (node_ != nullptr) {
      // It is served as unhealthy until it has joined.
      SetServing(true);
      OnChange();
      return node_->Start(port_);
    }
    if (options.background) workers_->Start();
    SetServing(true);
    OnChange();
    if (options.background) database_->StartUpkeep(options.backups, meters_, wake_feeds);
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
    grpc_tls_->Replace(tls, peer_authorities_);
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
    if (node_ != nullptr &&
        (!wanted.cluster || wanted.cluster->etcd_tls.authorities.empty() !=
                                started_with_.cluster->etcd_tls.authorities.empty())) {
      return absl::FailedPreconditionError(
          "cluster: to leave it, or to turn TLS to etcd on or off, restart the daemon");
    }
    RETURN_IF_ERROR(ReplaceTls(wanted.tls));
    if (node_ != nullptr) {
      peer_authorities_ = wanted.cluster->peer_authorities;
      if (grpc_tls_ != nullptr) grpc_tls_->Replace(wanted.tls, peer_authorities_);
      node_->ReplaceTls(wanted);
    }
    calls_.ReplaceCallers(wanted.callers);
    return absl::OkStatus();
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
      grpc_tls_ = std::make_shared<TlsCredentials>(options.tls, peer_authorities_);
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
    site_ = std::make_unique<Site>(options, common, calls_, router_.get());
    ASSIGN_OR_RETURN(http_, HttpListener::Start(options.http_address, options.tls, kMaxRequestBytes,
                                                std::bind_front(&Site::Serve, site_.get())));
    return absl::OkStatus();
  }

  void SetServing(bool serving) {
    const std::lock_guard lock(mutex_);
    serving_ = serving;
  }

  // After a failed write the daemon as a whole is unhealthy, but the services that only read serve.
  // Those of an unhealthy node do not, since their answers would not be current.
  void OnChange() {
    const std::lock_guard lock(mutex_);
    if (!serving_) return;
    calls_.WakeFeeds();
    const bool healthy = (node_ == nullptr ? database_->tracker().health() : node_->health()).ok();
    if (std::exchange(reported_healthy_, healthy) == healthy) return;
    grpc::HealthCheckServiceInterface& health = *server_->GetHealthCheckService();
    health.SetServingStatus("", healthy);
    for (const auto& [name, service] : services_) {
      health.SetServingStatus(name,
                              healthy || (node_ == nullptr && name != "fabtrack.v1.IngestService"));
    }
  }

  DaemonOptions started_with_;
  std::string peer_authorities_;  // As last loaded.
  Meters meters_;
  std::unique_ptr<OpenDatabase> database_;  // These two are a single daemon's. A node has its own.
  std::unique_ptr<Workers> workers_;
  std::unique_ptr<Node> node_;  // Null for a single daemon, as is the router.
  std::unique_ptr<NodeRouter> router_;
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

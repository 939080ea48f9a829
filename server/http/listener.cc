#include "server/http/listener.h"

#include <spdlog/spdlog.h>
#include <sys/resource.h>

#include <algorithm>
#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/steady_timer.hpp>
#include <future>
#include <thread>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "core/base/status_macros.h"
#include "proto/support/address.h"
#include "server/http/connection.h"  // First, for what it does for Asio.
#include "server/http/tls.h"

namespace fabtrack::server {
namespace {

using Tcp = boost::asio::ip::tcp;

size_t ConnectionLimit() {
  rlimit files{};
  getrlimit(RLIMIT_NOFILE, &files);
  return std::min<size_t>(kMaxHttpConnections, files.rlim_cur / 2);
}

absl::StatusOr<boost::asio::ssl::context> TlsContextOf(const TlsMaterial& tls) {
  boost::asio::ssl::context context(boost::asio::ssl::context::tls_server);
  RETURN_IF_ERROR(SetUpTls(tls, *context.native_handle()));
  return context;
}

class AsioListener : public HttpListener {
 public:
  AsioListener(size_t max_body_bytes, Handler handler)
      : port_{.max_body_bytes = max_body_bytes, .handler = std::move(handler)} {}

  ~AsioListener() override {
    io_.stop();
    if (thread_.joinable()) thread_.join();
  }

  absl::Status Open(const std::string& text, const TlsMaterial& tls) {
    if (!tls.certificate.empty()) {
      ASSIGN_OR_RETURN(port_.tls, TlsContextOf(tls));
    }
    ASSIGN_OR_RETURN(const Address address, ParseAddress(text));
    const std::string host(absl::StripSuffix(absl::StripPrefix(address.host, "["), "]"));
    try {
      const auto found = Tcp::resolver(io_).resolve(host, absl::StrCat(address.port));
      acceptor_ = Tcp::acceptor(io_, found.begin()->endpoint());
      number_ = acceptor_.local_endpoint().port();
    } catch (const boost::system::system_error& error) {
      return absl::UnavailableError(absl::StrCat("cannot serve HTTP on ", text, ": ",
                                                 error.code().message(),
                                                 "; give --http another address, or off"));
    }
    Accept();
    thread_ = std::thread([this] { Run(); });
    return absl::OkStatus();
  }

  int port() const override { return number_; }

  // OpenSSL keeps the old context for as long as a connection uses it.
  absl::Status ReplaceTls(const TlsMaterial& tls) override {
    ASSIGN_OR_RETURN(boost::asio::ssl::context context, TlsContextOf(tls));
    RunOnOwnThread([&] { port_.tls = std::move(context); });
    return absl::OkStatus();
  }

  void Close() override {
    RunOnOwnThread([this] {
      boost::system::error_code ignored;
      acceptor_.close(ignored);
      for (const auto& each : connections_) {
        if (const auto connection = each.lock()) connection->Close();
      }
    });
  }

 private:
  // Returns once `task` has run.
  void RunOnOwnThread(const std::function<void()>& task) {
    std::promise<void> done;
    boost::asio::post(io_, [&] {
      task();
      done.set_value();
    });
    done.get_future().wait();
  }

  void Run() {
    const auto work = boost::asio::make_work_guard(io_);
    while (!io_.stopped()) {
      try {
        io_.run();
      } catch (const std::exception& error) {  // Such as a lack of memory.
        spdlog::error("HTTP: {}", error.what());
      }
    }
  }

  void Accept() {
    acceptor_.async_accept([this](boost::system::error_code error, Tcp::socket socket) {
      if (!acceptor_.is_open()) return;
      if (error) {  // Most likely no file is left, which trying again at once would not mend.
        pause_.expires_after(std::chrono::milliseconds(100));
        pause_.async_wait([this](boost::system::error_code) { Accept(); });
        return;
      }
      Accept();
      Quota::Lease seat = seats_.Take(1);
      if (seat == nullptr) {
        spdlog::warn("dropped an HTTP connection: {} are open", ConnectionLimit());
        return;
      }
      std::erase_if(connections_, [](const auto& each) { return each.expired(); });
      connections_.push_back(HttpConnection::Serve(std::move(socket), port_, std::move(seat)));
    });
  }

  HttpPort port_;
  Quota seats_{ConnectionLimit()};
  boost::asio::io_context io_;
  Tcp::acceptor acceptor_{io_};
  boost::asio::steady_timer pause_{io_};
  std::vector<std::weak_ptr<HttpConnection>> connections_;
  int number_ = 0;
  std::thread thread_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<HttpListener>> HttpListener::Start(const std::string& address,
                                                                  const TlsMaterial& tls,
                                                                  size_t max_body_bytes,
                                                                  Handler handler) {
  auto listener = std::make_unique<AsioListener>(max_body_bytes, std::move(handler));
  RETURN_IF_ERROR(listener->Open(address, tls));
  return listener;
}

}  // namespace fabtrack::server

#include "clients/gem/hsms/tcp.h"

#include <fcntl.h>

#include <boost/asio/connect.hpp>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"

namespace fabtrack::hsms {
namespace {

using Tcp = boost::asio::ip::tcp;
using boost::system::error_code;

// How long a listener rests after a failure, such as a lack of file descriptors.
constexpr Micros kAcceptPause = kSecond;

std::string HostWithoutBrackets(const Address& address) {
  const std::string& host = address.host;
  return host.starts_with('[') ? host.substr(1, host.size() - 2) : host;
}

// A child process would otherwise keep the socket open after this one has closed it.
void KeepFromChildren(int descriptor) { fcntl(descriptor, F_SETFD, FD_CLOEXEC); }

void SetSocketOptions(Socket& socket) {
  error_code ignored;
  socket.set_option(Tcp::no_delay(true), ignored);
  socket.set_option(Socket::keep_alive(true), ignored);
  KeepFromChildren(socket.native_handle());
}

class AsioListener : public Listener {
 public:
  AsioListener(Tcp::acceptor acceptor, Clock& clock, Accepted accepted)
      : acceptor_(std::move(acceptor)),
        pause_(clock.NewTimer()),
        accepted_(std::make_shared<Accepted>(std::move(accepted))) {
    Accept();
  }

  int port() const override { return acceptor_.local_endpoint().port(); }

 private:
  void Accept() {
    acceptor_.async_accept(
        [this, held = std::weak_ptr(accepted_)](const error_code& error, Socket socket) {
          const std::shared_ptr<Accepted> accepted = held.lock();
          if (accepted == nullptr) return;  // The listener is gone.
          if (error) return pause_->Set(kAcceptPause, [this] { Accept(); });
          Accept();
          SetSocketOptions(socket);
          (*accepted)(std::move(socket));
        });
  }

  Tcp::acceptor acceptor_;
  std::unique_ptr<Timer> pause_;
  std::shared_ptr<Accepted> accepted_;
};

}  // namespace

// Asio's operations share it with the Dialer, and may outlive that.
class Dialer::Attempt : public std::enable_shared_from_this<Attempt> {
 public:
  Attempt(boost::asio::io_context& io, Clock& clock, Address address, Done done)
      : address_(std::move(address)),
        resolver_(io),
        socket_(io),
        timer_(clock.NewTimer()),
        done_(std::move(done)) {}

  void Start(Micros timeout) {
    timer_->Set(timeout, [this] { Fail("there is no answer"); });
    const std::string host = HostWithoutBrackets(address_);
    error_code not_numeric;
    const auto numeric = boost::asio::ip::make_address(host, not_numeric);
    // One thread looks up all names in turn, so an address must not queue behind a slow name.
    if (!not_numeric)
      return Connect({Tcp::endpoint(numeric, static_cast<uint16_t>(address_.port))});
    resolver_.async_resolve(host, absl::StrCat(address_.port), Tcp::resolver::numeric_service,
                            [self = shared_from_this()](const error_code& error,
                                                        const Tcp::resolver::results_type& found) {
                              if (!self->done_) return;
                              if (error) return self->Fail(error.message());
                              std::vector<Tcp::endpoint> endpoints;
                              for (const auto& entry : found) endpoints.push_back(entry.endpoint());
                              self->Connect(endpoints);
                            });
  }

  void Stop() {
    done_ = nullptr;
    timer_.reset();
    resolver_.cancel();
    error_code ignored;
    socket_.close(ignored);
  }

 private:
  void Connect(const std::vector<Tcp::endpoint>& endpoints) {
    boost::asio::async_connect(
        socket_, endpoints,
        [self = shared_from_this()](const error_code& error, const Tcp::endpoint& peer) {
          if (self->done_) self->OnConnected(error, peer);
        });
  }

  void OnConnected(const error_code& error, const Tcp::endpoint& peer) {
    if (error) return Fail(error.message());
    // TCP lets a socket connect to itself, if it draws the very port at which nothing listens.
    error_code ignored;
    if (socket_.local_endpoint(ignored) == peer) return Fail("nothing listens there");
    SetSocketOptions(socket_);
    Finish(std::move(socket_));
  }

  void Fail(const std::string& cause) {
    Finish(absl::UnavailableError(
        absl::StrCat("cannot connect to ", address_.host, ":", address_.port, ": ", cause)));
  }

  void Finish(absl::StatusOr<Socket> result) {
    const Done done = std::move(done_);
    Stop();
    done(std::move(result));
  }

  Address address_;
  Tcp::resolver resolver_;
  Socket socket_;
  std::unique_ptr<Timer> timer_;
  Done done_;  // Empty once the attempt is over.
};

Dialer::Dialer(boost::asio::io_context& io, Clock& clock, const Address& address, Micros timeout,
               Done done)
    : attempt_(std::make_shared<Attempt>(io, clock, address, std::move(done))) {
  attempt_->Start(timeout);
}

Dialer::~Dialer() { attempt_->Stop(); }

absl::StatusOr<std::unique_ptr<Listener>> Listener::Open(boost::asio::io_context& io, Clock& clock,
                                                         const Address& address,
                                                         Accepted accepted) {
  try {
    const auto found = Tcp::resolver(io).resolve(
        HostWithoutBrackets(address), absl::StrCat(address.port), Tcp::resolver::numeric_service);
    // This constructor also sets SO_REUSEADDR, binds and listens.
    Tcp::acceptor acceptor(io, found.begin()->endpoint());
    KeepFromChildren(acceptor.native_handle());
    return std::make_unique<AsioListener>(std::move(acceptor), clock, std::move(accepted));
  } catch (const boost::system::system_error& error) {
    return absl::UnavailableError(absl::StrCat("cannot listen on ", address.host, ":", address.port,
                                               ": ", error.code().message()));
  }
}

}  // namespace fabtrack::hsms

#include "clients/gem/host/socket_pair.h"

#include <array>
#include <boost/asio/write.hpp>
#include <utility>

namespace fabtrack::gem {

class SocketPair::Copier : public std::enable_shared_from_this<Copier> {
 public:
  Copier(hsms::Socket first, hsms::Socket second, Handlers handlers)
      : sockets_{std::move(first), std::move(second)}, handlers_(std::move(handlers)) {}

  void Read(size_t side) {
    sockets_[side].async_read_some(
        boost::asio::buffer(buffers_[side]),
        [self = shared_from_this(), side](const boost::system::error_code& error, size_t count) {
          if (self->GoesOn(side, error)) self->Write(side, count);
        });
  }

  void Close() {
    is_closed_ = true;
    boost::system::error_code ignored;
    for (hsms::Socket& socket : sockets_) socket.close(ignored);
  }

 private:
  void Write(size_t side, size_t count) {
    boost::asio::async_write(
        sockets_[1 - side], boost::asio::buffer(buffers_[side].data(), count),
        [self = shared_from_this(), side](const boost::system::error_code& error, size_t) {
          if (self->GoesOn(1 - side, error)) self->Read(side);
        });
    handlers_.passed(side, absl::string_view(buffers_[side].data(), count));
  }

  bool GoesOn(size_t side, const boost::system::error_code& error) {
    if (error && !is_closed_) {
      Close();
      handlers_.ended(side);
    }
    return !is_closed_;
  }

  std::array<hsms::Socket, 2> sockets_;
  std::array<std::array<char, 16'384>, 2> buffers_{};
  Handlers handlers_;
  bool is_closed_ = false;
};

SocketPair::SocketPair(hsms::Socket first, hsms::Socket second, Handlers handlers)
    : copier_(std::make_shared<Copier>(std::move(first), std::move(second), std::move(handlers))) {
  copier_->Read(0);
  copier_->Read(1);
}

SocketPair::~SocketPair() { copier_->Close(); }

}  // namespace fabtrack::gem

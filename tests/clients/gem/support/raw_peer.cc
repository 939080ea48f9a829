#include "tests/clients/gem/support/raw_peer.h"

#include <boost/asio/write.hpp>
#include <cstdint>
#include <optional>
#include <stdexcept>
#include <utility>

#include "tests/support/value.h"

namespace fabtrack::test {
namespace {

hsms::Socket ConnectToLoopback(EventLoop& loop, int port) {
  hsms::Socket socket(loop.io);
  socket.connect({boost::asio::ip::address_v4::loopback(), static_cast<uint16_t>(port)});
  socket.set_option(boost::asio::ip::tcp::no_delay(true));
  return socket;
}

}  // namespace

RawPeer::RawPeer(EventLoop& loop, hsms::Socket socket)
    : loop_(&loop), input_(std::make_shared<Input>(std::move(socket))) {
  KeepReading(input_);
}

RawPeer::RawPeer(EventLoop& loop, int port) : RawPeer(loop, ConnectToLoopback(loop, port)) {}

void RawPeer::Write(const std::string& bytes) {
  bool is_written = false;
  boost::asio::async_write(input_->socket, boost::asio::buffer(bytes),
                           [&](const boost::system::error_code&, size_t) { is_written = true; });
  loop_->RunUntil([&] { return is_written; });
  loop_->Settle();
}

hsms::Frame RawPeer::Read() {
  loop_->RunUntil([this] { return !input_->frames.empty() || input_->has_ended; });
  if (input_->frames.empty()) throw std::runtime_error("the connection ended before a frame came");
  hsms::Frame frame = std::move(input_->frames.front());
  input_->frames.pop_front();
  return frame;
}

bool RawPeer::HasFrame() {
  loop_->Settle();
  return !input_->frames.empty();
}

void RawPeer::AwaitClose() {
  loop_->RunUntil([this] { return input_->has_ended; });
}

void RawPeer::Close() {
  boost::system::error_code ignored;
  input_->socket.close(ignored);
}

void RawPeer::KeepReading(const std::shared_ptr<Input>& input) {
  const auto on_read = [input](const boost::system::error_code& error, size_t count) {
    if (error) {
      input->has_ended = true;
      return;
    }
    input->reader.Append(absl::string_view(input->buffer.data(), count));
    while (std::optional<hsms::Frame> frame = Require(input->reader.Next())) {
      input->frames.push_back(*std::move(frame));
    }
    KeepReading(input);
  };
  input->socket.async_read_some(boost::asio::buffer(input->buffer), on_read);
}

RawListener::RawListener(EventLoop& loop)
    : loop_(&loop),
      listener_(Require(hsms::Listener::Open(
          loop.io, loop.clock, {.host = "127.0.0.1"},
          [this](hsms::Socket socket) { sockets_.push_back(std::move(socket)); }))) {}

std::unique_ptr<RawPeer> RawListener::Accept() {
  loop_->RunUntil([this] { return !sockets_.empty(); });
  auto peer = std::make_unique<RawPeer>(*loop_, std::move(sockets_.front()));
  sockets_.pop_front();
  return peer;
}

bool RawListener::HasConnection() {
  loop_->Settle();
  return !sockets_.empty();
}

}  // namespace fabtrack::test

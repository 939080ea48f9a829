// One end of a loopback connection, on which a test writes any bytes and reads frames.

#ifndef FABTRACK_TESTS_CLIENTS_GEM_SUPPORT_RAW_PEER_H_
#define FABTRACK_TESTS_CLIENTS_GEM_SUPPORT_RAW_PEER_H_

#include <array>
#include <deque>
#include <memory>
#include <string>

#include "clients/gem/hsms/frame.h"
#include "clients/gem/hsms/tcp.h"
#include "tests/clients/gem/support/event_loop.h"

namespace fabtrack::test {

// Whatever waits runs the loop meanwhile.
class RawPeer {
 public:
  RawPeer(EventLoop& loop, hsms::Socket socket);
  RawPeer(EventLoop& loop, int port);  // Connects to 127.0.0.1.
  RawPeer(const RawPeer&) = delete;
  RawPeer& operator=(const RawPeer&) = delete;
  ~RawPeer() { Close(); }

  // These return once all is written, or the other end has closed, and the loop has settled.
  void Write(const std::string& bytes);
  void Write(const hsms::Frame& frame) { Write(hsms::EncodeFrame(frame)); }

  // Waits for the next frame. It throws if the connection ends first.
  hsms::Frame Read();

  // Settles, and says whether a frame waits to be read.
  bool HasFrame();

  // Waits for the other end to close.
  void AwaitClose();
  void Close();

 private:
  // A read that is under way may outlive the peer.
  struct Input {
    explicit Input(hsms::Socket connected) : socket(std::move(connected)) {}

    hsms::Socket socket;
    std::array<char, 4096> buffer{};
    hsms::FrameReader reader;
    std::deque<hsms::Frame> frames;
    bool has_ended = false;
  };

  static void KeepReading(const std::shared_ptr<Input>& input);

  EventLoop* loop_;
  std::shared_ptr<Input> input_;
};

// Listens at a free port of 127.0.0.1.
class RawListener {
 public:
  explicit RawListener(EventLoop& loop);

  int port() const { return listener_->port(); }

  // Waits for the next connection.
  std::unique_ptr<RawPeer> Accept();

  // Settles, and says whether a connection waits to be accepted.
  bool HasConnection();

 private:
  EventLoop* loop_;
  std::deque<hsms::Socket> sockets_;
  std::unique_ptr<hsms::Listener> listener_;
};

}  // namespace fabtrack::test

#endif  // FABTRACK_TESTS_CLIENTS_GEM_SUPPORT_RAW_PEER_H_

// The frames of HSMS (SEMI E37), which carries SECS-II messages over TCP. A frame is a length of 4
// bytes, a header of 10 and a body. Control frames, which manage the connection, have no body.

#ifndef FABTRACK_CLIENTS_GEM_HSMS_FRAME_H_
#define FABTRACK_CLIENTS_GEM_HSMS_FRAME_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "clients/gem/secs/message.h"

namespace fabtrack::hsms {

inline constexpr size_t kHeaderBytes = 10;

// The default limit of a frame's header and body together.
inline constexpr size_t kMaxFrameBytes = size_t{16} << 20;

// The standard's SType. A received frame may have any other value.
enum class FrameType : uint8_t {
  kData = 0,
  kSelectRequest = 1,
  kSelectResponse = 2,
  kDeselectRequest = 3,
  kDeselectResponse = 4,
  kLinktestRequest = 5,
  kLinktestResponse = 6,
  kReject = 7,
  kSeparate = 9,
};

struct Header {
  uint16_t session_id = 0xFFFF;  // The device ID, in a data frame.
  uint8_t byte2 = 0;             // W and the stream, or the type of what a Reject refers to.
  uint8_t byte3 = 0;             // The function, a status, or the reason of a Reject.
  uint8_t presentation = 0;      // The standard's PType, which is 0 for SECS-II.
  FrameType type = FrameType::kData;
  uint32_t system_bytes = 0;  // A reply repeats those of its request.

  bool is_data() const { return type == FrameType::kData && presentation == 0; }

  // These are for data frames. Some tools set bit 15 of the device ID, so it is masked.
  int device_id() const { return session_id & 0x7FFF; }
  int stream() const { return byte2 & 0x7F; }
  int function() const { return byte3; }
  bool wants_reply() const { return (byte2 & 0x80) != 0; }

  bool operator==(const Header&) const = default;
};

struct Frame {
  Header header;
  std::string body;

  bool operator==(const Frame&) const = default;
};

Frame DataFrame(const secs::Message& message, uint16_t device_id, uint32_t system_bytes);
Frame ControlFrame(FrameType type, uint32_t system_bytes, uint8_t status = 0);

// The message of a data frame. A malformed body is INVALID_ARGUMENT, which names the message.
absl::StatusOr<secs::Message> DecodeMessage(const Frame& frame);

// The header's 10 bytes, which are also the body of an error of stream 9.
std::string EncodeHeader(const Header& header);

// Gives nothing unless `bytes` has exactly 10.
std::optional<Header> DecodeHeader(absl::string_view bytes);

// The whole frame, with its length.
std::string EncodeFrame(const Frame& frame);

// One line for a trace: a data frame in SML, or such as "Select.rsp status 0".
std::string Describe(const Frame& frame);

// Finds the frames in the bytes of one direction of one connection, however they are split. It
// holds only bytes that have arrived, whatever length a frame announces.
class FrameReader {
 public:
  explicit FrameReader(size_t max_frame_bytes = kMaxFrameBytes)
      : max_frame_bytes_(max_frame_bytes) {}

  void Append(absl::string_view bytes);

  // Gives the next frame, or nothing if it is not whole yet. A length above the limit is
  // RESOURCE_EXHAUSTED as soon as its 4 bytes are there, and one below 10 is INVALID_ARGUMENT. A
  // caller that goes on after either gets the frames that follow the announced length.
  absl::StatusOr<std::optional<Frame>> Next();

  // Whether a frame has begun and not ended. Ask once Next() has given nothing.
  bool is_within_frame() const { return start_ < buffer_.size() || bytes_to_skip_ > 0; }

 private:
  size_t max_frame_bytes_;
  std::string buffer_;
  size_t start_ = 0;          // Where the next frame begins in `buffer_`.
  size_t bytes_to_skip_ = 0;  // What has yet to arrive of a refused frame.
};

}  // namespace fabtrack::hsms

#endif  // FABTRACK_CLIENTS_GEM_HSMS_FRAME_H_

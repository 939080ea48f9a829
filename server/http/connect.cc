#include "server/http/connect.h"

#include <array>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "google/protobuf/io/zero_copy_stream_impl_lite.h"
#include "google/protobuf/struct.pb.h"
#include "google/protobuf/util/json_util.h"
#include "google/protobuf/util/type_resolver.h"
#include "google/protobuf/util/type_resolver_util.h"
#include "proto/support/json.h"
#include "server/http/json_nulls.h"

namespace fabtrack::server {
namespace {

namespace json = google::protobuf::util;

// How messages are written. Errors are JSON in both.
enum class Encoding : uint8_t { kJson, kBinary };

constexpr int kMinHeartbeatMs = 100;
constexpr int kMaxHeartbeatMs = 3'600'000;

// Each message of a stream follows a byte of flags and four of length.
constexpr size_t kEnvelopeBytes = 5;
constexpr char kEndOfStream = 2;

// By canonical code.
constexpr std::array kHttpStatuses = {200, 499, 500, 400, 504, 404, 409, 403, 429,
                                      400, 409, 400, 501, 500, 503, 500, 401};

std::string MediaType(const Method& method, Encoding encoding) {
  return absl::StrCat(
      method.descriptor->server_streaming() ? "application/connect+" : "application/",
      encoding == Encoding::kJson ? "json" : "proto");
}

std::string Envelope(char flags, const std::string& message) {
  std::string bytes(1, flags);
  for (const int shift : {24, 16, 8, 0}) bytes += static_cast<char>(message.size() >> shift);
  return bytes + message;
}

absl::Status OpenEnvelope(std::string& body) {
  size_t length = 0;
  for (size_t i = 1; i < std::min(kEnvelopeBytes, body.size()); ++i) {
    length = (length << 8) | static_cast<unsigned char>(body[i]);
  }
  if (body.size() != kEnvelopeBytes + length || body[0] != 0) {
    return absl::InvalidArgumentError(
        "the body must be one envelope: a zero byte, the length in four bytes, then the message");
  }
  body.erase(0, kEnvelopeBytes);
  return absl::OkStatus();
}

std::string ErrorJson(const absl::Status& status) {
  const std::string message(status.message());
  return JsonOf({{"code", ConnectCode(status.code())},
                 {"message", IsValidUtf8(message) ? message : absl::CHexEscape(message)}});
}

// An unknown key is refused, since a misspelt one would otherwise lose its value in silence.
absl::StatusOr<std::string> BinaryOf(const std::string& text,
                                     const google::protobuf::Descriptor& type) {
  static json::TypeResolver* const kTypes = json::NewTypeResolverForDescriptorPool(
      "type.googleapis.com", google::protobuf::DescriptorPool::generated_pool());
  std::string binary;
  const auto status = json::JsonToBinaryString(kTypes, "type.googleapis.com/" + type.full_name(),
                                               text.empty() ? "{}" : text, &binary);
  if (status.ok()) return binary;
  constexpr size_t kMaxDetailBytes = 500;  // It may quote a value of any length.
  return absl::InvalidArgumentError(
      absl::StrCat("the body is not a ", type.name(),
                   " in JSON: ", std::string(status.message()).substr(0, kMaxDetailBytes)));
}

absl::StatusOr<std::string> Encode(const google::protobuf::Message& message, Encoding encoding) {
  if (encoding == Encoding::kJson) return ToJson(message, JsonLayout::kOneLine);
  if (std::string bytes; message.SerializeToString(&bytes)) return bytes;
  return absl::InternalError("the response is too large to send");
}

class ConnectCall : public OpenCall {
 public:
  ConnectCall(const Method& method, Encoding encoding, std::optional<Heartbeat> heartbeat,
              std::shared_ptr<Exchange> exchange)
      : OpenCall(method),
        encoding_(encoding),
        heartbeat_(std::move(heartbeat)),
        exchange_(std::move(exchange)) {}

  void Answer(const absl::Status& status, Exchange::Done done) {
    if (!streaming()) return exchange_->Respond(ConnectError(status), std::move(done));
    BeginStream();
    const std::string end =
        status.ok() ? "{}" : absl::StrCat(R"({"error":)", ErrorJson(status), "}");
    exchange_->SendPiece(Envelope(kEndOfStream, end), true, std::move(done));
  }

 private:
  bool streaming() const { return method().descriptor->server_streaming(); }
  std::shared_ptr<ConnectCall> Self() {
    return std::static_pointer_cast<ConnectCall>(shared_from_this());
  }

  std::string content_type() const { return MediaType(method(), encoding_); }

  void BeginStream() {
    std::call_once(begun_, [this] { exchange_->BeginStream(content_type(), heartbeat_); });
  }

  void BeginRead() override {
    exchange_->ReadBody(
        [self = Self()](absl::StatusOr<std::string> body) {
          self->body_ = std::move(body);
          // At once, so that a watcher with nothing to hear knows that it is connected.
          if (self->streaming()) self->BeginStream();
          self->OnRead(self->body_.ok() ? self->body_->size() : 0);
        },
        [weak = std::weak_ptr(Self())] {
          if (const auto self = weak.lock()) self->OnCancelled();
        });
  }

  absl::Status TakeRequest(WireReader inspect, Message& request) override {
    ASSIGN_OR_RETURN(std::string bytes, std::move(body_));
    if (streaming()) RETURN_IF_ERROR(OpenEnvelope(bytes));
    if (encoding_ == Encoding::kJson) {
      RETURN_IF_ERROR(SettleNulls(*request.GetDescriptor(), bytes));
      ASSIGN_OR_RETURN(bytes, BinaryOf(bytes, *request.GetDescriptor()));
    }
    google::protobuf::io::ArrayInputStream wire(bytes.data(), static_cast<int>(bytes.size()));
    RETURN_IF_ERROR(inspect(wire, bytes.size()));
    return request.ParseFromString(bytes) ? absl::OkStatus() : Unparsable(request);
  }

  absl::Status BeginWrite(const Message& response, bool last) override {
    ASSIGN_OR_RETURN(std::string bytes, Encode(response, encoding_));
    if (last) {
      exchange_->Respond({.content_type = content_type(), .body = std::move(bytes)},
                         [self = Self()](bool) { self->OnEnded(); });
    } else {
      exchange_->SendPiece(Envelope(0, bytes), false,
                           [self = Self()](bool ok) { self->OnWritten(ok); });
    }
    return absl::OkStatus();
  }

  void BeginEnd(const absl::Status& status) override {
    Answer(status, [self = Self()](bool) { self->OnEnded(); });
  }

  Encoding encoding_;
  std::optional<Heartbeat> heartbeat_;
  std::shared_ptr<Exchange> exchange_;
  absl::StatusOr<std::string> body_;
  std::once_flag begun_;
};

// Browsers ask the server first before they send these types to another site, and are told no.
std::optional<HttpResponse> Misfit(const Method& method, const HttpRequest& request) {
  const auto refusal = [](int status, const std::string& message) {
    HttpResponse response = ConnectError(absl::UnimplementedError(message));
    response.status = status;
    return response;
  };
  if (method.descriptor->client_streaming()) {
    return refusal(501, "this RPC needs gRPC; over HTTP, use its unary twin");
  }
  if (request.method != "POST") return refusal(405, "an RPC is called with POST");
  const std::string json_type = MediaType(method, Encoding::kJson);
  const std::string binary_type = MediaType(method, Encoding::kBinary);
  if (request.media_type != json_type && request.media_type != binary_type) {
    return refusal(415,
                   absl::StrCat("this RPC needs Content-Type: ", json_type, " or ", binary_type));
  }
  for (const std::string& compression : {request.encoding, request.stream_encoding}) {
    if (compression.empty() || compression == "identity") continue;
    return refusal(501, "compressed requests are not taken; the only encoding is identity");
  }
  return std::nullopt;
}

// A heartbeat is a message with no field set, which no stream sends otherwise.
absl::StatusOr<std::optional<Heartbeat>> HeartbeatOf(const HttpRequest& request,
                                                     Encoding encoding) {
  if (request.heartbeat_ms.empty()) return std::nullopt;
  int interval_ms = 0;
  if (!absl::SimpleAtoi(request.heartbeat_ms, &interval_ms) || interval_ms < kMinHeartbeatMs ||
      interval_ms > kMaxHeartbeatMs) {
    return absl::InvalidArgumentError(absl::StrCat(kHeartbeatHeader, ": give a whole number from ",
                                                   kMinHeartbeatMs, " to ", kMaxHeartbeatMs));
  }
  return Heartbeat{.interval = std::chrono::milliseconds(interval_ms),
                   .piece = Envelope(0, encoding == Encoding::kJson ? "{}" : "")};
}

}  // namespace

void StartConnectCall(const Method& method, const HttpRequest& request,
                      const std::shared_ptr<Exchange>& exchange, OpenCalls& calls) {
  if (std::optional<HttpResponse> misfit = Misfit(method, request)) {
    return exchange->Respond(*std::move(misfit), [](bool) {});
  }
  const bool binary = request.media_type == MediaType(method, Encoding::kBinary);
  const Encoding encoding = binary ? Encoding::kBinary : Encoding::kJson;
  const absl::StatusOr<std::optional<Heartbeat>> heartbeat = HeartbeatOf(request, encoding);
  const auto call =
      std::make_shared<ConnectCall>(method, encoding, heartbeat.value_or(std::nullopt), exchange);
  const absl::Status started =
      heartbeat.ok() ? calls.Start(call, request.evidence, request.peer) : heartbeat.status();
  if (!started.ok()) call->Answer(started, [](bool) {});
}

std::string ConnectCode(absl::StatusCode code) {
  if (code == absl::StatusCode::kCancelled) return "canceled";
  return absl::AsciiStrToLower(absl::StatusCodeToString(code));
}

HttpResponse ConnectError(const absl::Status& status) {
  return {.status = kHttpStatuses.at(static_cast<size_t>(status.code())),
          .content_type = "application/json",
          .body = ErrorJson(status)};
}

std::string JsonOf(const std::map<std::string, std::string>& texts) {
  google::protobuf::Struct object;
  for (const auto& [key, text] : texts) (*object.mutable_fields())[key].set_string_value(text);
  std::string out;
  return json::MessageToJsonString(object, &out).ok() ? out : "{}";
}

}  // namespace fabtrack::server

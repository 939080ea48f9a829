#include "server/http/connect.h"

#include <array>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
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

constexpr const char* kUnaryType = "application/json";
constexpr const char* kStreamType = "application/connect+json";

// Each message of a stream follows a byte of flags and four of length.
constexpr size_t kEnvelopeBytes = 5;
constexpr char kEndOfStream = 2;

// By canonical code.
constexpr std::array kHttpStatuses = {200, 499, 500, 400, 504, 404, 409, 403, 429,
                                      400, 409, 400, 501, 500, 503, 500, 401};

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
        "the body must be one envelope: a zero byte, the length in four bytes, then the JSON");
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

class ConnectCall : public OpenCall {
 public:
  ConnectCall(const Method& method, std::shared_ptr<Exchange> exchange)
      : OpenCall(method), exchange_(std::move(exchange)) {}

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

  void BeginStream() {
    std::call_once(begun_, [this] {
      exchange_->BeginStream(kStreamType, [weak = std::weak_ptr(Self())] {
        if (const auto self = weak.lock()) self->OnCancelled();
      });
    });
  }

  void BeginRead() override {
    exchange_->ReadBody([self = Self()](absl::StatusOr<std::string> body) {
      self->body_ = std::move(body);
      // At once, so that a watcher with nothing to hear knows that it is connected.
      if (self->streaming()) self->BeginStream();
      self->OnRead(self->body_.ok() ? self->body_->size() : 0);
    });
  }

  absl::Status TakeRequest(WireReader inspect, Message& request) override {
    ASSIGN_OR_RETURN(std::string text, std::move(body_));
    if (streaming()) RETURN_IF_ERROR(OpenEnvelope(text));
    RETURN_IF_ERROR(SettleNulls(*request.GetDescriptor(), text));
    ASSIGN_OR_RETURN(const std::string binary, BinaryOf(text, *request.GetDescriptor()));
    google::protobuf::io::ArrayInputStream wire(binary.data(), static_cast<int>(binary.size()));
    RETURN_IF_ERROR(inspect(wire, binary.size()));
    return request.ParseFromString(binary) ? absl::OkStatus() : Unparsable(request);
  }

  absl::Status BeginWrite(const Message& response, bool last) override {
    ASSIGN_OR_RETURN(std::string text, ToJson(response, JsonLayout::kOneLine));
    if (last) {
      exchange_->Respond({.content_type = kUnaryType, .body = std::move(text)},
                         [self = Self()](bool) { self->OnEnded(); });
    } else {
      exchange_->SendPiece(Envelope(0, text), false,
                           [self = Self()](bool ok) { self->OnWritten(ok); });
    }
    return absl::OkStatus();
  }

  void BeginEnd(const absl::Status& status) override {
    Answer(status, [self = Self()](bool) { self->OnEnded(); });
  }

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
  const char* type = method.descriptor->server_streaming() ? kStreamType : kUnaryType;
  if (request.media_type != type) {
    return refusal(415, absl::StrCat("this RPC needs Content-Type: ", type));
  }
  if (!request.encoding.empty() && request.encoding != "identity") {
    return refusal(501, "compressed requests are not taken; the only encoding is identity");
  }
  return std::nullopt;
}

}  // namespace

void StartConnectCall(const Method& method, const HttpRequest& request,
                      const std::shared_ptr<Exchange>& exchange, OpenCalls& calls) {
  if (std::optional<HttpResponse> misfit = Misfit(method, request)) {
    return exchange->Respond(*std::move(misfit), [](bool) {});
  }
  const auto call = std::make_shared<ConnectCall>(method, exchange);
  const absl::Status started = calls.Start(call, request.evidence, request.peer);
  if (!started.ok()) call->Answer(started, [](bool) {});
}

std::string ConnectCode(absl::StatusCode code) {
  if (code == absl::StatusCode::kCancelled) return "canceled";
  return absl::AsciiStrToLower(absl::StatusCodeToString(code));
}

HttpResponse ConnectError(const absl::Status& status) {
  return {.status = kHttpStatuses.at(static_cast<size_t>(status.code())),
          .content_type = kUnaryType,
          .body = ErrorJson(status)};
}

std::string JsonOf(const std::map<std::string, std::string>& texts) {
  google::protobuf::Struct object;
  for (const auto& [key, text] : texts) (*object.mutable_fields())[key].set_string_value(text);
  std::string out;
  return json::MessageToJsonString(object, &out).ok() ? out : "{}";
}

}  // namespace fabtrack::server

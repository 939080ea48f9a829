// The Connect protocol, which carries RPCs over HTTP. The input is
//
//   RPC [HTTP_METHOD [MEDIA_TYPE [ENCODING]]] \n BODY
//
// where RPC is a name such as SendBatch, and the words that are left out are those that the RPC
// needs. Every handler is replaced by one that answers with the request, so there is no daemon.

#include "server/http/connect.h"

#include <condition_variable>
#include <cstddef>
#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_split.h"
#include "core/base/text.h"
#include "google/protobuf/struct.pb.h"
#include "google/protobuf/util/field_comparator.h"
#include "google/protobuf/util/json_util.h"
#include "google/protobuf/util/message_differencer.h"
#include "server/base/meters.h"
#include "server/rpc/open_calls.h"
#include "tests/fuzz/targets.h"

namespace fabtrack::fuzz {
namespace {

using google::protobuf::Message;

// Keeps what a call sends. Its callbacks run in Finish(), as a listener's thread would run them.
class RecordingExchange : public server::Exchange {
 public:
  explicit RecordingExchange(std::string body) : body_(std::move(body)) {}

  void ReadBody(std::function<void(absl::StatusOr<std::string>)> on_body,
                std::function<void()> /*on_gone*/) override {
    Later([this, on_body] { on_body(body_); });
  }
  void Respond(server::HttpResponse response, Done done) override {
    Later([this, response, done] {
      Require(!response_, "a call has one response");
      response_ = response;
      over_ = true;
      done(true);
    });
  }
  void BeginStream(std::string content_type,
                   std::optional<server::Heartbeat> /*heartbeat*/) override {
    Later([this, content_type] {
      Require(!response_, "a call has one response");
      response_ = {.content_type = content_type};
    });
  }
  void SendPiece(std::string piece, bool last, Done done) override {
    Later([this, piece, last, done] {
      Require(response_ && !over_, "a piece belongs to an open stream");
      response_->body += piece;
      over_ = last;
      done(true);
    });
  }

  // Runs the call to its end. The pieces of a stream are joined into the response's body.
  server::HttpResponse Finish() {
    std::unique_lock lock(mutex_);
    while (!over_ || !tasks_.empty()) {
      posted_.wait(lock, [this] { return !tasks_.empty(); });
      const std::function<void()> task = std::move(tasks_.front());
      tasks_.pop_front();
      lock.unlock();
      task();
      lock.lock();
    }
    return *response_;
  }

 private:
  void Later(std::function<void()> task) {
    const std::lock_guard lock(mutex_);
    tasks_.push_back(std::move(task));
    posted_.notify_one();
  }

  std::string body_;
  std::optional<server::HttpResponse> response_;
  bool over_ = false;
  std::mutex mutex_;
  std::condition_variable posted_;
  std::deque<std::function<void()>> tasks_;
};

// A stream of one message.
class EchoFeed : public server::Feed {
 public:
  explicit EchoFeed(const Message& request) : message_(request.New()) {
    message_->CopyFrom(request);
  }

  absl::StatusOr<Step> Next(Message& response) override {
    if (message_ == nullptr) return Step::kEnd;
    response.CopyFrom(*std::exchange(message_, nullptr));
    return Step::kSend;
  }

 private:
  std::unique_ptr<Message> message_;
};

struct EchoedCall {
  server::HttpResponse response;
  std::unique_ptr<Message> request;  // What the handler got; null if it was not called.
};

// Serves every RPC of the API by sending its request back.
class EchoServer {
 public:
  EchoServer() {
    calls_.Open({.meters = &meters_}, /*callers=*/{});
    for (server::Method method : server::Methods()) {
      method.response_prototype = method.request_prototype;
      if (method.open_feed) {
        method.open_feed = [this](const server::Call&, const Message& request) {
          Keep(request);
          return std::make_unique<EchoFeed>(request);
        };
      } else {
        method.answer = [this](const server::Call&, const Message& request, Message& response) {
          Keep(request);
          response.CopyFrom(request);
          return absl::OkStatus();
        };
      }
      methods_[method.descriptor->name()] = method;
    }
  }

  const server::Method* Find(const std::string& name) const {
    const auto found = methods_.find(name);
    return found == methods_.end() ? nullptr : &found->second;
  }

  EchoedCall Call(const server::Method& method, const server::HttpRequest& head,
                  const std::string& body) {
    const auto exchange = std::make_shared<RecordingExchange>(body);
    server::StartConnectCall(method, head, exchange, calls_);
    server::HttpResponse response = exchange->Finish();
    Require(calls_.size() == 0, "a call that has been answered is closed");
    return {std::move(response), std::move(request_)};
  }

 private:
  void Keep(const Message& request) {
    request_.reset(request.New());
    request_->CopyFrom(request);
  }

  server::Meters meters_;
  std::map<std::string, server::Method> methods_;  // By name.
  std::unique_ptr<Message> request_;
  server::OpenCalls calls_;
};

// Takes an envelope from the front of `rest`, and returns the message in it. An envelope is a byte
// of flags, the length in four bytes, and the message.
std::string TakeEnvelope(absl::string_view& rest, char flags) {
  Require(rest.size() >= 5 && rest[0] == flags, "a stream has its messages and then its end");
  size_t length = 0;
  for (const char byte : rest.substr(1, 4)) length = (length << 8) | static_cast<uint8_t>(byte);
  Require(rest.size() >= 5 + length, "an envelope is as long as it says");
  return std::string(std::exchange(rest, rest.substr(5 + length)).substr(5, length));
}

void CheckRefusal(const server::HttpResponse& response, bool streamed) {
  absl::string_view rest = response.body;
  const std::string json = streamed ? TakeEnvelope(rest, 2) : response.body;
  Require(streamed ? rest.empty() : response.status >= 400, "a refusal is marked as one");
  google::protobuf::Struct whole;
  Require(IsValidUtf8(json) && google::protobuf::util::JsonStringToMessage(json, &whole).ok(),
          "a refusal is JSON");
  auto error =
      streamed ? (*whole.mutable_fields())["error"].struct_value().fields() : whole.fields();
  const std::string code = error["code"].string_value();
  Require(code == "invalid_argument" || code == "unimplemented", "a refusal blames the request");
  Require(!error["message"].string_value().empty(), "a refusal says why");
}

bool SameMessage(const Message& x, const Message& y) {
  google::protobuf::util::DefaultFieldComparator numbers;
  numbers.set_treat_nan_as_equal(true);
  google::protobuf::util::MessageDifferencer differencer;
  differencer.set_field_comparator(&numbers);
  // The messages in proto2 syntax, such as Event, are written with zeros for their absent fields.
  differencer.set_message_field_comparison(google::protobuf::util::MessageDifferencer::EQUIVALENT);
  return differencer.Compare(x, y);
}

}  // namespace

bool FuzzConnect(const std::string& input) {
  static EchoServer echo;
  const std::pair<std::string, std::string> parts = absl::StrSplit(input, absl::MaxSplits('\n', 1));
  const std::vector<std::string> words = absl::StrSplit(parts.first, ' ');
  const server::Method* method = echo.Find(words[0]);
  if (method == nullptr) return false;
  const auto word = [&](size_t i, const char* usual) {
    return i < words.size() ? words[i] : usual;
  };
  const server::HttpRequest head = {
      .method = word(1, "POST"),
      .media_type = word(2, method->open_feed ? "application/connect+json" : "application/json"),
      .encoding = word(3, "")};

  const EchoedCall call = echo.Call(*method, head, parts.second);
  const bool streamed = call.response.content_type.starts_with("application/connect+");
  if (call.request == nullptr) {
    CheckRefusal(call.response, streamed);
    return false;
  }
  Require(call.response.status == 200, "a request that was read can be written back");
  std::string echoed = call.response.body;
  if (streamed) {
    absl::string_view rest = call.response.body;
    TakeEnvelope(rest, 0);
    echoed.resize(echoed.size() - rest.size());
    Require(TakeEnvelope(rest, 2) == "{}" && rest.empty(), "a stream ends with no error");
  }
  // An event may hold text that is not UTF-8, so that the real handler can refuse it alone.
  if (!IsValidUtf8(streamed ? parts.second.substr(5) : parts.second)) return true;
  const EchoedCall again = echo.Call(*method, head, echoed);
  Require(again.request != nullptr && SameMessage(*again.request, *call.request),
          "a message reads back as it was written");
  return true;
}

}  // namespace fabtrack::fuzz

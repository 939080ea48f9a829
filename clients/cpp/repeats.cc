#include "clients/cpp/repeats.h"

#include <array>
#include <random>
#include <string>

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "fabtrack/v1/cluster.pb.h"
#include "fabtrack/v1/ingest.pb.h"
#include "google/protobuf/descriptor.h"

namespace fabtrack {
namespace {

// The names of requests start with these if they only read, or if their RPC promises that a repeat
// changes nothing.
constexpr std::array kRepeatableNames = {"Get",    "List",       "Check",        "Preview",
                                         "Export", "Summarize",  "Rank",         "Qualify",
                                         "Verify", "ApplyPlant", "FinishImport", "CancelJob"};

bool IsFieldSet(const google::protobuf::Message& request, const std::string& name) {
  const auto* field = request.GetDescriptor()->FindFieldByName(name);
  return field != nullptr && request.GetReflection()->HasField(request, field);
}

}  // namespace

std::unique_ptr<google::protobuf::Message> WithRequestId(const google::protobuf::Message& request) {
  const auto* field = request.GetDescriptor()->FindFieldByName("request_id");
  if (field == nullptr || request.GetReflection()->HasField(request, field)) return nullptr;
  std::random_device random;
  std::unique_ptr<google::protobuf::Message> copy(request.New());
  copy->CopyFrom(request);
  copy->GetReflection()->SetString(
      copy.get(), field,
      absl::StrFormat("%08x%08x%08x%08x", random(), random(), random(), random()));
  return copy;
}

bool IsHarmlessToRepeat(const google::protobuf::Message& request) {
  if (const auto* sent = dynamic_cast<const v1::SendBatchRequest*>(&request)) {
    // An import's batches have no numbers, but exact repeats of its items change nothing.
    return sent->batch().sequence() > 0 || sent->batch().import_id() > 0;
  }
  if (const auto* resignation = dynamic_cast<const v1::ResignLeaderRequest*>(&request)) {
    return !resignation->node().empty();
  }
  const std::string& name = request.GetDescriptor()->name();
  return IsFieldSet(request, "request_id") || IsFieldSet(request, "validate_only") ||
         absl::c_any_of(kRepeatableNames,
                        [&](const char* start) { return absl::StartsWith(name, start); });
}

}  // namespace fabtrack

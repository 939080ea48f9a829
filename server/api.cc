#include "server/api.h"

#include "server/services/admin.h"
#include "server/services/amendments.h"
#include "server/services/history.h"
#include "server/services/ingest.h"
#include "server/services/metrics.h"
#include "server/services/plant.h"
#include "server/services/watch.h"

namespace fabtrack::server {
namespace {

using google::protobuf::Message;

// Each RPC has a request type of its own, in the file of its service.
Method Describe(const Message& request, Lane lane) {
  const google::protobuf::ServiceDescriptor& service = *request.GetDescriptor()->file()->service(0);
  Method method = {.request_prototype = &request, .lane = lane};
  for (int i = 0; i < service.method_count(); ++i) {
    if (service.method(i)->input_type() != request.GetDescriptor()) continue;
    method.descriptor = service.method(i);
    method.response_prototype = google::protobuf::MessageFactory::generated_factory()->GetPrototype(
        method.descriptor->output_type());
  }
  return method;
}

template <typename Request, typename Response>
Method Bind(absl::Status (*handler)(const Call&, const Request&, Response&), Lane lane) {
  Method method = Describe(Request::default_instance(), lane);
  method.answer = [handler](const Call& call, const Message& request, Message& response) {
    return handler(call, dynamic_cast<const Request&>(request), dynamic_cast<Response&>(response));
  };
  return method;
}

template <typename Request>
Method Bind(absl::StatusOr<std::unique_ptr<Feed>> (*handler)(const Call&, const Request&),
            Lane lane) {
  Method method = Describe(Request::default_instance(), lane);
  method.open_feed = [handler](const Call& call, const Message& request) {
    return handler(call, dynamic_cast<const Request&>(request));
  };
  return method;
}

}  // namespace

const std::vector<Method>& Methods() {
  // clang-format off
  static const auto& methods = *new std::vector<Method>{
      Bind(ApplyPlant,      Lane::kWrite),
      Bind(GetPlant,        Lane::kRead),
      Bind(SendBatch,       Lane::kWrite),
      Bind(StreamBatches,   Lane::kWrite),
      Bind(CheckEvents,     Lane::kRead),
      Bind(GetSource,       Lane::kWrite),
      Bind(ListStatuses,    Lane::kRead),
      Bind(ListIntervals,   Lane::kRead),
      Bind(Watch,           Lane::kFeed),
      Bind(CreateAmendment, Lane::kRead),
      Bind(RevokeAmendment, Lane::kWrite),
      Bind(ListAmendments,  Lane::kRead),
      Bind(ListReports,     Lane::kRead),
      Bind(Verify,          Lane::kAdmin),
      Bind(Rebuild,         Lane::kAdmin),
      Bind(Backup,          Lane::kAdmin),
  };
  // clang-format on
  return methods;
}

}  // namespace fabtrack::server

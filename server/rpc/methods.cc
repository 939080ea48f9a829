#include "server/rpc/methods.h"

#include "server/services/admin.h"
#include "server/services/amendments.h"
#include "server/services/audit.h"
#include "server/services/calendar_feeds.h"
#include "server/services/check_events.h"
#include "server/services/compliance.h"
#include "server/services/copy_limits.h"
#include "server/services/corrections.h"
#include "server/services/entities.h"
#include "server/services/forecasts.h"
#include "server/services/health.h"
#include "server/services/history.h"
#include "server/services/imports.h"
#include "server/services/ingest.h"
#include "server/services/jobs.h"
#include "server/services/learn_limits.h"
#include "server/services/maintenance.h"
#include "server/services/metrics.h"
#include "server/services/planned_pms.h"
#include "server/services/plant.h"
#include "server/services/reliability.h"
#include "server/services/watch.h"

namespace fabtrack::server {
namespace {

using google::protobuf::Message;

// Each RPC has a request type of its own, in the file of its service.
Method Describe(const Message& request, Lane lane, const Roles& roles) {
  const google::protobuf::ServiceDescriptor& service = *request.GetDescriptor()->file()->service(0);
  Method method = {.request_prototype = &request, .lane = lane, .roles = roles};
  for (int i = 0; i < service.method_count(); ++i) {
    if (service.method(i)->input_type() != request.GetDescriptor()) continue;
    method.descriptor = service.method(i);
    method.response_prototype = google::protobuf::MessageFactory::generated_factory()->GetPrototype(
        method.descriptor->output_type());
  }
  return method;
}

template <typename Request, typename Response>
Method Bind(absl::Status (*handler)(const Call&, const Request&, Response&), Lane lane,
            const Roles& roles) {
  Method method = Describe(Request::default_instance(), lane, roles);
  method.answer = [handler](const Call& call, const Message& request, Message& response) {
    return handler(call, dynamic_cast<const Request&>(request), dynamic_cast<Response&>(response));
  };
  return method;
}

template <typename Request>
Method Bind(absl::StatusOr<std::unique_ptr<Feed>> (*handler)(const Call&, const Request&),
            Lane lane, const Roles& roles) {
  Method method = Describe(Request::default_instance(), lane, roles);
  method.open_feed = [handler](const Call& call, const Message& request) {
    return handler(call, dynamic_cast<const Request&>(request));
  };
  return method;
}

}  // namespace

const std::vector<Method>& Methods() {
  using enum Role;
  // clang-format off
  static const auto& methods = *new std::vector<Method>{
      Bind(ApplyPlant,            Lane::kWrite, {kAdmin}),
      Bind(GetPlant,              Lane::kRead,  {kIngest, kRead, kPlan}),  // Imports need its zone.
      Bind(SendBatch,             Lane::kWrite, {kIngest}),
      Bind(StreamBatches,         Lane::kWrite, {kIngest}),
      Bind(CheckEvents,           Lane::kRead,  {kIngest}),
      Bind(GetSource,             Lane::kWrite, {kIngest}),
      Bind(ListStatuses,          Lane::kRead,  {kRead, kPlan}),
      Bind(ListIntervals,         Lane::kRead,  {kRead, kPlan}),
      Bind(Watch,                 Lane::kFeed,  {kRead, kPlan}),
      Bind(CreateAmendment,       Lane::kEdit,  {kPlan}),
      Bind(RevokeAmendment,       Lane::kEdit,  {kPlan}),
      Bind(ListAmendments,        Lane::kRead,  {kRead, kPlan}),
      Bind(ListEvents,            Lane::kRead,  {kRead, kPlan}),
      Bind(ListReadings,          Lane::kRead,  {kRead, kPlan}),
      Bind(ListWipLevels,         Lane::kRead,  {kRead, kPlan}),
      Bind(StartImport,           Lane::kWrite, {kIngest}),
      Bind(StartReplacement,      Lane::kWrite, {kPlan}),
      Bind(FinishImport,          Lane::kEdit,  {kIngest, kPlan}),
      Bind(PreviewImport,         Lane::kRead,  {kRead, kPlan}),  // It gives figures.
      Bind(ListImports,           Lane::kRead,  {kRead, kPlan}),
      Bind(Retract,               Lane::kAdmin, {kPlan}),
      Bind(RenameEntity,          Lane::kAdmin, {kPlan}),
      Bind(MergeEntity,           Lane::kAdmin, {kPlan}),
      Bind(RemoveEntity,          Lane::kAdmin, {kPlan}),
      Bind(RetireEntity,          Lane::kAdmin, {kPlan}),
      Bind(RevokeCorrection,      Lane::kAdmin, {kPlan}),
      Bind(ListCorrections,       Lane::kRead,  {kRead, kPlan}),
      Bind(ListReports,           Lane::kRead,  {kRead, kPlan}),
      Bind(ListFailures,          Lane::kRead,  {kRead, kPlan}),
      Bind(SummarizeDowntime,     Lane::kRead,  {kRead, kPlan}),
      Bind(RankCauses,            Lane::kRead,  {kRead, kPlan}),
      Bind(ListAnalyses,          Lane::kRead,  {kRead, kPlan}),
      Bind(Qualify,               Lane::kRead,  {kRead, kPlan}),
      Bind(ListHealth,            Lane::kRead,  {kRead, kPlan}),
      Bind(ListScores,            Lane::kRead,  {kRead, kPlan}),
      Bind(GetPrognosis,          Lane::kRead,  {kRead, kPlan}),
      Bind(LearnLimits,           Lane::kEdit,  {kPlan}),
      Bind(ListLearnedLimits,     Lane::kRead,  {kRead, kPlan}),
      Bind(SetLearnedLimits,      Lane::kWrite, {kPlan}),
      Bind(GetModel,              Lane::kRead,  {kRead, kPlan}),
      Bind(ListRecommendations,   Lane::kRead,  {kRead, kPlan}),
      Bind(WatchRecommendations,  Lane::kFeed,  {kRead, kPlan}),
      Bind(AcceptRecommendation,  Lane::kEdit,  {kPlan}),
      Bind(DeferRecommendation,   Lane::kEdit,  {kPlan}),
      Bind(DismissRecommendation, Lane::kEdit,  {kPlan}),
      Bind(ReopenRecommendation,  Lane::kEdit,  {kPlan}),
      Bind(ListPlannedPms,        Lane::kRead,  {kRead, kPlan}),
      Bind(ExportCalendar,        Lane::kRead,  {kRead, kPlan}),
      Bind(PinPm,                 Lane::kEdit,  {kPlan}),
      Bind(UnpinPm,               Lane::kEdit,  {kPlan}),
      Bind(SetDemandForecast,     Lane::kWrite, {kIngest, kPlan}),
      Bind(GetDemandForecast,     Lane::kRead,  {kIngest, kRead, kPlan}),
      Bind(GetCompliance,         Lane::kRead,  {kRead, kPlan}),
      Bind(CreateCalendarFeed,    Lane::kEdit,  {kPlan}),
      Bind(ListCalendarFeeds,     Lane::kRead,  {kPlan}),
      Bind(RevokeCalendarFeed,    Lane::kEdit,  {kPlan}),
      Bind(CreateJob,             Lane::kEdit,  {kPlan}),
      Bind(GetJob,                Lane::kRead,  {kRead, kPlan}),
      Bind(GetJobResult,          Lane::kRead,  {kRead, kPlan}),
      Bind(ListJobs,              Lane::kRead,  {kRead, kPlan}),
      Bind(WatchJob,              Lane::kFeed,  {kRead, kPlan}),
      Bind(CancelJob,             Lane::kEdit,  {kPlan}),
      Bind(Verify,                Lane::kAdmin, {kAdmin}),
      Bind(Rebuild,               Lane::kAdmin, {kAdmin}),
      Bind(Backup,                Lane::kAdmin, {kAdmin}),
  };
  // clang-format on
  return methods;
}

}  // namespace fabtrack::server

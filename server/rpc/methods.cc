#include "server/rpc/methods.h"

#include "server/services/admin.h"
#include "server/services/amendments.h"
#include "server/services/audit.h"
#include "server/services/calendar_feeds.h"
#include "server/services/check_events.h"
#include "server/services/cluster.h"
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
Method Describe(const Message& request, Lane lane, Place place, const Roles& roles) {
  const google::protobuf::ServiceDescriptor& service = *request.GetDescriptor()->file()->service(0);
  Method method = {.request_prototype = &request, .lane = lane, .place = place, .roles = roles};
  for (int i = 0; i < service.method_count(); ++i) {
    if (service.method(i)->input_type() != request.GetDescriptor()) continue;
    method.descriptor = service.method(i);
    method.response_prototype = google::protobuf::MessageFactory::generated_factory()->GetPrototype(
        method.descriptor->output_type());
  }
  return method;
}

template <typename Request, typename Response>
Method Bind(absl::Status (*handler)(const Call&, const Request&, Response&), Lane lane, Place place,
            const Roles& roles) {
  Method method = Describe(Request::default_instance(), lane, place, roles);
  method.answer = [handler](const Call& call, const Message& request, Message& response) {
    return handler(call, dynamic_cast<const Request&>(request), dynamic_cast<Response&>(response));
  };
  return method;
}

template <typename Request>
Method Bind(absl::StatusOr<std::unique_ptr<Feed>> (*handler)(const Call&, const Request&),
            Lane lane, Place place, const Roles& roles) {
  Method method = Describe(Request::default_instance(), lane, place, roles);
  method.open_feed = [handler](const Call& call, const Message& request) {
    return handler(call, dynamic_cast<const Request&>(request));
  };
  return method;
}

}  // namespace

const std::vector<Method>& Methods() {
  using enum Place;
  using enum Role;
  // clang-format off
  static const auto& methods = *new std::vector<Method>{
      Bind(ApplyPlant,            Lane::kWrite, kLeader, {kAdmin}),
      // An import needs the plant's zone.
      Bind(GetPlant,              Lane::kRead,  kAny,    {kIngest, kRead, kPlan}),
      Bind(SendBatch,             Lane::kWrite, kLeader, {kIngest}),
      Bind(StreamBatches,         Lane::kWrite, kLeader, {kIngest}),
      Bind(CheckEvents,           Lane::kRead,  kAny,    {kIngest}),
      Bind(GetSource,             Lane::kWrite, kLeader, {kIngest}),
      Bind(ListStatuses,          Lane::kRead,  kAny,    {kRead, kPlan}),
      Bind(ListIntervals,         Lane::kRead,  kAny,    {kRead, kPlan}),
      Bind(Watch,                 Lane::kFeed,  kAny,    {kRead, kPlan}),
      Bind(CreateAmendment,       Lane::kEdit,  kLeader, {kPlan}),
      Bind(RevokeAmendment,       Lane::kEdit,  kLeader, {kPlan}),
      Bind(ListAmendments,        Lane::kRead,  kAny,    {kRead, kPlan}),
      Bind(ListEvents,            Lane::kRead,  kAny,    {kRead, kPlan}),
      Bind(ListReadings,          Lane::kRead,  kAny,    {kRead, kPlan}),
      Bind(ListWipLevels,         Lane::kRead,  kAny,    {kRead, kPlan}),
      Bind(StartImport,           Lane::kWrite, kLeader, {kIngest}),
      Bind(StartReplacement,      Lane::kWrite, kLeader, {kPlan}),
      Bind(FinishImport,          Lane::kEdit,  kLeader, {kIngest, kPlan}),
      // A preview gives figures.
      Bind(PreviewImport,         Lane::kRead,  kAny,    {kRead, kPlan}),
      Bind(ListImports,           Lane::kRead,  kAny,    {kRead, kPlan}),
      Bind(Retract,               Lane::kAdmin, kLeader, {kPlan}),
      Bind(RenameEntity,          Lane::kAdmin, kLeader, {kPlan}),
      Bind(MergeEntity,           Lane::kAdmin, kLeader, {kPlan}),
      Bind(RemoveEntity,          Lane::kAdmin, kLeader, {kPlan}),
      Bind(RetireEntity,          Lane::kAdmin, kLeader, {kPlan}),
      Bind(RevokeCorrection,      Lane::kAdmin, kLeader, {kPlan}),
      Bind(ListCorrections,       Lane::kRead,  kAny,    {kRead, kPlan}),
      Bind(ListReports,           Lane::kRead,  kAny,    {kRead, kPlan}),
      Bind(ListFailures,          Lane::kRead,  kAny,    {kRead, kPlan}),
      Bind(SummarizeDowntime,     Lane::kRead,  kAny,    {kRead, kPlan}),
      Bind(RankCauses,            Lane::kRead,  kAny,    {kRead, kPlan}),
      Bind(ListAnalyses,          Lane::kRead,  kAny,    {kRead, kPlan}),
      Bind(Qualify,               Lane::kRead,  kAny,    {kRead, kPlan}),
      Bind(ListHealth,            Lane::kRead,  kAny,    {kRead, kPlan}),
      Bind(ListScores,            Lane::kRead,  kAny,    {kRead, kPlan}),
      Bind(GetPrognosis,          Lane::kRead,  kAny,    {kRead, kPlan}),
      Bind(LearnLimits,           Lane::kEdit,  kLeader, {kPlan}),
      Bind(ListLearnedLimits,     Lane::kRead,  kAny,    {kRead, kPlan}),
      Bind(SetLearnedLimits,      Lane::kWrite, kLeader, {kPlan}),
      Bind(GetModel,              Lane::kRead,  kAny,    {kRead, kPlan}),
      Bind(ListRecommendations,   Lane::kRead,  kLeader, {kRead, kPlan}),
      Bind(WatchRecommendations,  Lane::kFeed,  kAny,    {kRead, kPlan}),
      Bind(AcceptRecommendation,  Lane::kEdit,  kLeader, {kPlan}),
      Bind(DeferRecommendation,   Lane::kEdit,  kLeader, {kPlan}),
      Bind(DismissRecommendation, Lane::kEdit,  kLeader, {kPlan}),
      Bind(ReopenRecommendation,  Lane::kEdit,  kLeader, {kPlan}),
      Bind(ListPlannedPms,        Lane::kRead,  kLeader, {kRead, kPlan}),
      Bind(ExportCalendar,        Lane::kRead,  kLeader, {kRead, kPlan}),
      Bind(PinPm,                 Lane::kEdit,  kLeader, {kPlan}),
      Bind(UnpinPm,               Lane::kEdit,  kLeader, {kPlan}),
      Bind(SetDemandForecast,     Lane::kWrite, kLeader, {kIngest, kPlan}),
      Bind(GetDemandForecast,     Lane::kRead,  kAny,    {kIngest, kRead, kPlan}),
      Bind(GetCompliance,         Lane::kRead,  kAny,    {kRead, kPlan}),
      Bind(CreateCalendarFeed,    Lane::kEdit,  kLeader, {kPlan}),
      Bind(ListCalendarFeeds,     Lane::kRead,  kAny,    {kPlan}),
      Bind(RevokeCalendarFeed,    Lane::kEdit,  kLeader, {kPlan}),
      Bind(CreateJob,             Lane::kEdit,  kLeader, {kPlan}),
      Bind(GetJob,                Lane::kRead,  kLeader, {kRead, kPlan}),
      Bind(GetJobResult,          Lane::kRead,  kLeader, {kRead, kPlan}),
      Bind(ListJobs,              Lane::kRead,  kLeader, {kRead, kPlan}),
      Bind(WatchJob,              Lane::kFeed,  kLeader, {kRead, kPlan}),
      Bind(CancelJob,             Lane::kEdit,  kLeader, {kPlan}),
      Bind(Verify,                Lane::kAdmin, kLocal,  {kAdmin}),
      Bind(Rebuild,               Lane::kAdmin, kLocal,  {kAdmin}),
      Bind(Backup,                Lane::kAdmin, kAny,    {kAdmin, kPeer}),
      Bind(GetCluster,            Lane::kFeed,  kStatus, {kIngest, kRead, kPlan}),
      Bind(ResignLeader,          Lane::kEdit,  kLeader, {kAdmin}),
  };
  // clang-format on
  return methods;
}

}  // namespace fabtrack::server

#include "clients/cli/commands/job_results.h"

#include "absl/strings/str_cat.h"
#include "clients/cli/output/emit.h"
#include "clients/cli/output/health.h"
#include "clients/cli/output/nets.h"
#include "clients/cli/output/planning.h"
#include "core/base/status_macros.h"

namespace fabtrack::cli {
namespace {

// One tool set is written alone. It is a failure if none has a plan.
absl::Status WritePlanResult(const v1::PlanResult& result, const Context& context) {
  const bool alone = result.tool_sets_size() == 1;
  bool any = false;
  for (const v1::ToolSetPlan& set : result.tool_sets()) {
    any |= set.has_optimal();
    for (const std::string& note : set.notes())
      context.Warn(alone ? note : absl::StrCat(set.name(), ": ", note));
    if (!alone && !set.has_optimal()) context.Warn(absl::StrCat(set.name(), ": ", set.error()));
  }
  if (any || context.format() == Format::kTable) {
    const google::protobuf::Message& whole = result;
    RETURN_IF_ERROR(Emit(context, alone ? result.tool_sets(0) : whole, result.tool_sets(),
                         [&] { WritePlans(result, context.out(), context.colour()); }));
  }
  if (any) return absl::OkStatus();
  return absl::FailedPreconditionError(alone ? result.tool_sets(0).error()
                                             : "no tool set has a plan");
}

}  // namespace

absl::Status WriteJobResult(const v1::Result& result, const Context& context) {
  std::ostream& out = context.out();
  const bool colour = context.colour();
  switch (result.kind_case()) {
    case v1::Result::kFit:
      WarnOf(result.fit().notes(), context);
      return Emit(context, result.fit(), result.fit().rows(),
                  [&] { WriteModel(result.fit(), out, colour); });
    case v1::Result::kBacktest:
      WarnOf(result.backtest().notes(), context);
      return Emit(context, result.backtest(), result.backtest().policies(),
                  [&] { WriteBacktest(result.backtest(), out, colour); });
    case v1::Result::kPlan:
      return WritePlanResult(result.plan(), context);
    case v1::Result::kLine:
      return Emit(context, result.line(), result.line().policies(),
                  [&] { WriteLineResult(result.line(), out, colour); });
    case v1::Result::kNet:
      WarnOf(result.net().notes(), context);
      if (context.format() == Format::kCsv && !result.net().points().empty()) {
        WriteSweepCsv(result.net(), out);
        return absl::OkStatus();
      }
      return Emit(context, result.net(), result.net().measures(),
                  [&] { WriteNetResult(result.net(), out, colour); });
    case v1::Result::KIND_NOT_SET:
      break;
  }
  return absl::UnimplementedError("this kind of result needs a later release of fabtrack");
}

}  // namespace fabtrack::cli

#include "clients/cli/job_results.h"

#include "clients/cli/emit.h"
#include "clients/cli/output/health.h"

namespace fabtrack::cli {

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
    case v1::Result::KIND_NOT_SET:
      break;
  }
  return absl::UnimplementedError("this kind of result needs a later release of fabtrack");
}

}  // namespace fabtrack::cli

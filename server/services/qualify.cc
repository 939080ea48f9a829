// The handler of Qualify, which server/services/reliability.h declares.

#include <algorithm>
#include <utility>
#include <vector>

#include "core/base/status_macros.h"
#include "core/reliability/qualification.h"
#include "core/reliability/test_run.h"
#include "proto/support/enum_table.h"
#include "server/services/failure_query.h"
#include "server/services/reliability.h"
#include "server/services/tool_sums.h"
#include "server/wire/reliability.h"
#include "server/wire/report.h"

namespace fabtrack::server {
namespace {

constexpr auto kOutcomes = MakeEnumTable<reliability::Outcome, v1::QualifyResponse::Outcome>({
    {reliability::Outcome::kNotYet, v1::QualifyResponse::OUTCOME_NOT_YET},
    {reliability::Outcome::kShown, v1::QualifyResponse::OUTCOME_SHOWN},
    {reliability::Outcome::kFailed, v1::QualifyResponse::OUTCOME_FAILED},
});

constexpr int64_t kMaxAllowedFailures = 1'000'000;

// The history of the entities under test, without the time after the last word of a silent tool.
class TestHistory {
 public:
  TestHistory(FailureQuery query, reliability::Exposure clock)
      : query_(std::move(query)), clock_(clock) {}

  // Returns the exposure and the failures of the whole period.
  absl::StatusOr<reliability::TestRun> Sum() {
    ASSIGN_OR_RETURN(silent_since_, SilencesAt(period().to));
    reliability::RunLog log(period());
    RETURN_IF_ERROR(Read(period(), log));
    return reliability::TestRun{log.exposure(), std::ssize(log.failures())};
  }

  // A period may end soon after the last word of a tool that has been silent ever since. A longer
  // period would leave those last hours out, so no test is shown by them.
  absl::StatusOr<reliability::TestRun> Follow(const reliability::TestTerms& terms) {
    const auto read = [&](Period part, reliability::RunLog& log) { return Read(part, log); };
    ASSIGN_OR_RETURN(silent_since_, SilencesAt(period().to));
    ASSIGN_OR_RETURN(const reliability::TestRun run, FollowTest(terms, period(), read));
    if (!run.decided || run.failures > terms.allowed_failures) return run;
    ASSIGN_OR_RETURN(std::vector<Micros> by_now, SilencesAt(query_.period().now));
    if (by_now == silent_since_ || std::ranges::min(by_now) >= *run.decided) return run;
    silent_since_ = std::move(by_now);
    return FollowTest(terms, period(), read);
  }

  // Warns about the history that `run` rests on.
  absl::Status Warn(const reliability::TestRun& run, Repeated<v1::Warning>& warnings) const {
    const Period judged = {period().from,
                           run.decided ? std::min(period().to, *run.decided + 1) : period().to};
    WarningList list(judged);
    for (size_t i = 0; i < query_.members().size(); ++i) {
      const Member& member = query_.members()[i];
      ASSIGN_OR_RETURN(const ToolSums sums, ReadToolSums(query_.snapshot(), ToolOf(member),
                                                         member.Within(judged), silent_since_[i]));
      list.Add(sums, member.entity.part);
      if (CountsCycles(clock_)) list.AddForCycles(sums, member.entity.part);
    }
    list.Write(warnings);
    return absl::OkStatus();
  }

 private:
  Period period() const { return query_.period().known; }
  const e10::Tool& ToolOf(const Member& member) const {
    return query_.catalog().tool(member.entity.tool);
  }

  absl::StatusOr<std::vector<Micros>> SilencesAt(Micros time) const {
    std::vector<Micros> silences;
    for (const Member& member : query_.members()) {
      const std::vector<Period> spans = member.Within({period().from, time});
      ASSIGN_OR_RETURN(
          silences.emplace_back(),
          SilentSince(query_.snapshot(), ToolOf(member), spans.empty() ? time : spans.back().to));
    }
    return silences;
  }

  absl::Status Read(Period part, reliability::RunLog& log) {
    query_.ForgetRecords();
    for (size_t i = 0; i < query_.members().size(); ++i) {
      const auto add_failure = [&](const reliability::FailureRecord& failure) {
        if (failure.episode.kind >= KindFor(clock_)) log.AddFailure(failure.episode.period.from);
      };
      const auto add_use = [&](Period span, const reliability::Exposures& gained) {
        if (gained[clock_] == 0) return;
        if (CountsCycles(clock_)) {
          log.AddCycles(span.from, gained[clock_]);
        } else {
          log.AddTime({span.from, std::min(span.to, silent_since_[i])});
        }
      };
      RETURN_IF_ERROR(
          query_.Read(query_.members()[i], {.failure = add_failure, .use = add_use}, part)
              .status());
    }
    return absl::OkStatus();
  }

  FailureQuery query_;
  reliability::Exposure clock_;
  std::vector<Micros> silent_since_;  // For each member; kEndOfTime if it is not silent.
};

}  // namespace

absl::Status Qualify(const Call& call, const v1::QualifyRequest& request,
                     v1::QualifyResponse& response) {
  RETURN_IF_ERROR(CheckAmount("mtbf", request.mtbf()));
  if (request.allowed_failures() < 0 || request.allowed_failures() > kMaxAllowedFailures) {
    return absl::InvalidArgumentError("allowed_failures: is not from 0 to 1,000,000");
  }
  ASSIGN_OR_RETURN(e10::Bounds bounds, BoundsOf(request));
  ASSIGN_OR_RETURN(const reliability::Exposure clock, FromWire(request.exposure()));
  const std::optional<int64_t> allowed =
      request.has_allowed_failures() ? std::optional(request.allowed_failures()) : std::nullopt;
  const double required = bounds.ExposureToShow(request.mtbf(), allowed.value_or(0));

  reliability::TestRun run;
  if (request.has_scope()) {
    ASSIGN_OR_RETURN(
        FailureQuery query,
        FailureQuery::Open(call, request, FailureQuery::Members::kPooled, {}, response));
    TestHistory history(std::move(query), clock);
    ASSIGN_OR_RETURN(run, allowed
                              ? history.Follow({clock, required * TicksPerUnit(clock), *allowed})
                              : history.Sum());
    RETURN_IF_ERROR(history.Warn(run, *response.mutable_warnings()));
  }
  const double exposure = run.exposure / TicksPerUnit(clock);
  reliability::Qualification result =
      reliability::Qualify(request.mtbf(), allowed, exposure, run.failures, bounds);
  if (run.decided) {
    result.outcome = run.failures > result.allowed_failures ? reliability::Outcome::kFailed
                                                            : reliability::Outcome::kShown;
    result.remaining_exposure = 0;
    *response.mutable_decide_time() = ToTimestamp(*run.decided);
  }
  if (request.has_scope()) {
    response.set_outcome(kOutcomes.ToWire(result.outcome));
    ToWire(e10::EstimateMean(exposure, run.failures, bounds), *response.mutable_measured_mtbf());
  }
  response.set_required_exposure(result.required_exposure);
  response.set_allowed_failures(result.allowed_failures);
  response.set_exposure(exposure);
  response.set_failures(run.failures);
  response.set_remaining_exposure(result.remaining_exposure);
  response.set_confidence(bounds.confidence());
  return absl::OkStatus();
}

}  // namespace fabtrack::server

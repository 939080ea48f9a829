#include "storage/records/recommendation.h"

#include "absl/strings/str_cat.h"
#include "storage/records/field_reader.h"
#include "storage/records/journal.pb.h"
#include "storage/records/keys.h"

namespace fabtrack::storage {
namespace {

constexpr auto kRecommendationStages =
    MakeEnumTable<maintenance::Stage, journal::Recommendation::Stage>({
        {maintenance::Stage::kUpcoming, journal::Recommendation::STAGE_UPCOMING},
        {maintenance::Stage::kHeld, journal::Recommendation::STAGE_HELD},
        {maintenance::Stage::kReleased, journal::Recommendation::STAGE_RELEASED},
        {maintenance::Stage::kAccepted, journal::Recommendation::STAGE_ACCEPTED},
        {maintenance::Stage::kDeferred, journal::Recommendation::STAGE_DEFERRED},
        {maintenance::Stage::kDismissed, journal::Recommendation::STAGE_DISMISSED},
        {maintenance::Stage::kDone, journal::Recommendation::STAGE_DONE},
    });

constexpr auto kDismissers =
    MakeEnumTable<maintenance::Dismisser, journal::Recommendation::Dismisser>({
        {maintenance::Dismisser::kUnspecified, journal::Recommendation::DISMISSER_UNSPECIFIED},
        {maintenance::Dismisser::kPlanner, journal::Recommendation::DISMISSER_PLANNER},
        {maintenance::Dismisser::kScheduler, journal::Recommendation::DISMISSER_SCHEDULER},
    });

void StoreAlarm(const maintenance::HealthAlarm& alarm,
                journal::Recommendation::HealthAlarm& message) {
  message.set_earliest_us(alarm.window.from);
  message.set_latest_us(alarm.window.to);
  message.set_forecast(alarm.forecast);
  message.set_by_limits(alarm.by_limits);
  message.set_cause(alarm.cause);
  message.set_renewed_us(alarm.renewed);
  message.set_score(alarm.score);
  message.set_age_us(alarm.age);
  message.set_corrected(alarm.corrected);
}

maintenance::HealthAlarm LoadAlarm(FieldReader& in,
                                   const journal::Recommendation::HealthAlarm& message) {
  return {.window = {in.Time(message.earliest_us()), in.Time(message.latest_us())},
          .forecast = message.forecast(),
          .by_limits = message.by_limits(),
          .cause = message.cause(),
          .renewed = in.Time(message.renewed_us()),
          .score = in.Finite(message.score()),
          .age = in.Time(message.age_us()),
          .corrected = message.corrected()};
}

}  // namespace

std::string EncodeContent(const maintenance::Recommendation& recommendation) {
  journal::Recommendation message;
  message.set_id(recommendation.id);
  message.set_entity(recommendation.entity);
  message.set_by_health(recommendation.by_health);
  message.set_pm_class(recommendation.pm_class);
  message.set_program(recommendation.program);
  message.set_stage(kRecommendationStages.ToWire(recommendation.stage));
  message.set_dismisser(kDismissers.ToWire(recommendation.dismisser));
  message.set_earliest_us(recommendation.window.from);
  message.set_latest_us(recommendation.window.to);
  message.set_cause(recommendation.cause);
  message.set_situation(recommendation.situation);
  message.set_planner(recommendation.planner);
  message.set_grounds(recommendation.grounds);
  message.set_deferred_until_us(recommendation.deferred_until);
  message.set_last_pm_us(recommendation.last_pm);
  message.set_score(recommendation.score);
  message.mutable_marks_us()->Add(recommendation.marks.begin(), recommendation.marks.end());
  message.set_corrected(recommendation.corrected);
  message.set_first_name(recommendation.first_name);
  message.set_first_class(recommendation.first_class);
  if (recommendation.alarm) StoreAlarm(*recommendation.alarm, *message.mutable_alarm());
  if (recommendation.interval_due != kEndOfTime)
    message.set_interval_due_us(recommendation.interval_due);
  for (const Micros mark : recommendation.other_marks) message.add_other_marks_us(mark);
  if (recommendation.decided != kBeginningOfTime) message.set_decided_us(recommendation.decided);
  message.set_reopened(recommendation.reopened);
  message.set_waiting(recommendation.waiting);
  message.set_released_while_stopped(recommendation.released_while_stopped);
  if (recommendation.done_at != kBeginningOfTime) message.set_done_us(recommendation.done_at);
  return message.SerializeAsString();
}

absl::Status DecodeContent(absl::string_view bytes, maintenance::Recommendation& recommendation) {
  FieldReader in;
  const auto message = in.Parse<journal::Recommendation>(bytes);
  recommendation = {.id = message.id(),
                    .entity = message.entity(),
                    .by_health = message.by_health(),
                    .pm_class = message.pm_class(),
                    .program = message.program(),
                    .stage = in.Enum(kRecommendationStages, message.stage()),
                    .window = {in.Time(message.earliest_us()), in.Time(message.latest_us())},
                    .cause = message.cause(),
                    .situation = message.situation(),
                    .planner = message.planner(),
                    .grounds = message.grounds(),
                    .deferred_until = in.Time(message.deferred_until_us()),
                    .last_pm = in.Time(message.last_pm_us()),
                    .score = in.Finite(message.score()),
                    .dismisser = in.Enum(kDismissers, message.dismisser()),
                    .corrected = message.corrected(),
                    .first_name = message.first_name(),
                    .first_class = message.first_class(),
                    .reopened = message.reopened(),
                    .waiting = message.waiting(),
                    .released_while_stopped = message.released_while_stopped()};
  if (message.has_alarm()) recommendation.alarm = LoadAlarm(in, message.alarm());
  if (message.has_interval_due_us())
    recommendation.interval_due = in.Time(message.interval_due_us());
  if (message.has_decided_us()) recommendation.decided = in.Time(message.decided_us());
  if (message.has_done_us()) recommendation.done_at = in.Time(message.done_us());
  for (const int64_t mark : message.other_marks_us())
    recommendation.other_marks.push_back(in.Time(mark));
  for (const int64_t mark : message.marks_us()) recommendation.marks.push_back(in.Time(mark));
  return in.status();
}

// No name has a line end in it.
std::string KeyOf(const maintenance::Recommendation& recommendation) {
  return absl::StrCat(NameKey(FirstNameOf(recommendation)), "\n", SlotOf(recommendation));
}

}  // namespace fabtrack::storage

#include "server/services/outlook.h"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "server/scheduler/judgements.h"
#include "server/scheduler/lives.h"
#include "server/scheduler/model_in_use.h"
#include "server/scheduler/plant_zone.h"
#include "server/wire/common.h"
#include "server/wire/health.h"
#include "server/wire/prognosis.h"
#include "server/wire/program.h"

namespace fabtrack::server {
namespace {

class OutlookWriter {
 public:
  OutlookWriter(const Snapshot& snapshot, const JudgedEntity& entity, const Horizons& horizons,
                v1::GetPrognosisResponse& response)
      : snapshot_(&snapshot),
        entity_(&entity),
        rule_(&HealthRuleOf(*entity.program)),
        horizons_(horizons),
        response_(&response) {}

  absl::Status Write(const storage::Model* model) {
    const health::Method method =
        model == nullptr ? health::Method::kNone : MethodOf(*model, *rule_);
    health().set_method(ToWire(method));
    if (model != nullptr) response_->set_reason(ReasonForMethod(*model, *rule_));
    if (method == health::Method::kChain) chain_ = &*model->fit.chain;
    if (method == health::Method::kFixedAge) SetFixedAge(model->choice->fixed_age);
    if (HasAge(/*needed=*/model != nullptr)) {
      if (method == health::Method::kChain) ForeseeByChain();
      if (method == health::Method::kWear) RETURN_IF_ERROR(ForeseeByWear(*model->wear.model));
    }
    if (response_->has_prognosis())
      response_->mutable_prognosis()->set_model_version(model->version);
    return AddAges();
  }

 private:
  v1::Health& health() { return *response_->mutable_health(); }
  const maintenance::Lifetime& life() const { return entity_->ledger.life(); }

  // Returns whether the entity is in a life with a known age, and if not notes why.
  bool HasAge(bool needed) {
    const e10::EntityId id = entity_->id;
    if (snapshot_->catalog->tool(id.tool).RetiredAt(id.part) <= snapshot_->now) {
      health().add_notes("it has no prognosis, as it is retired");
    } else if (life().ending != maintenance::Ending::kNone) {
      health().add_notes("it has no prognosis while it is being renewed");
    } else if (needed && !entity_->ledger.tracked()) {
      health().add_notes("it has no prognosis, as its states are not tracked and so it has no age");
    } else {
      return true;
    }
    return false;
  }

  void SetFixedAge(double periods) {
    if (periods != health::kNever) response_->set_fixed_age_hours(periods * ToHours(rule_->period));
  }

  double BoundaryAt(int64_t age) const {
    return health::Alarm(*chain_, rule_->costs, rule_->LeadPeriods()).Boundary(age);
  }

  void ForeseeByChain() {
    if (!health().has_score() || health().stale()) return;
    const int64_t age = life().productive / rule_->period;
    SetPrognosis(Foresee(*chain_, rule_->costs, health::BandOf(health().score()), age,
                         rule_->LeadPeriods()));
    response_->mutable_prognosis()->set_boundary(BoundaryAt(age));
  }

  absl::Status ForeseeByWear(const wear::Model& model) {
    ASSIGN_OR_RETURN(const wear::Life raw, ReadRawLife(*snapshot_, entity_->id, *rule_, life()));
    wear::Follower follower(model, life().from_renewal);
    ForEachPeriod(raw, [&](absl::Span<const health::Reading> readings) {
      follower.Step(readings);
      wear_by_age_.push_back(follower.condition().blind ? std::nullopt
                                                        : std::optional(follower.wear()));
      return true;
    });
    WearWatch watch(model, rule_->costs, LookAheadOf(*entity_->program), entity_->id);
    RETURN_IF_ERROR(watch.Update(*snapshot_, life(), /*has_news=*/true));
    if (!AddWear(watch, *entity_->program, snapshot_->now, health())) {
      if (GoesByAgeForNow(watch, *entity_->program, snapshot_->now)) {
        SetFixedAge(model.rule.fixed_age);
      }
      return absl::OkStatus();
    }
    if (const auto prognosis = watch.follower().Foresee(rule_->costs)) SetPrognosis(*prognosis);
    ToWire(watch.follower(), *response_->mutable_prognosis());
    return absl::OkStatus();
  }

  void SetPrognosis(const health::Prognosis& prognosis) {
    v1::Prognosis& wire = *response_->mutable_prognosis();
    ToWire(prognosis, rule_->period, horizons_.productive_hours, wire);
    wire.set_lead_time_hours(ToHours(rule_->LeadPeriods() * rule_->period));
    SetRemainingLife(SummaryOf(prognosis), rule_->period, health());
    if (horizons_.before) SetRisk(prognosis, *horizons_.before, *wire.mutable_risk_before());
    if (const auto next = NextPm()) {
      SetRisk(prognosis, next->first, *wire.mutable_risk_before_next_pm());
      wire.mutable_risk_before_next_pm()->set_pm_class(next->second->name);
    }
  }

  void SetRisk(const health::Prognosis& prognosis, Micros time, v1::FailureRisk& wire) const {
    const maintenance::UseRate rate = entity_->ledger.recent_use();
    const double use = rate.productive == 0 ? 1 : static_cast<double>(rate.productive) / rate.span;
    *wire.mutable_time() = ToTimestamp(time);
    ToWire(prognosis, rule_->period, use * ToHours(time - snapshot_->now), wire);
  }

  // Returns the first PM still to come by an interval. One that renews outranks all others.
  std::optional<std::pair<Micros, const maintenance::PmClass*>> NextPm() const {
    const absl::TimeZone zone = PlantZoneOrUtc(*snapshot_->catalog);
    const maintenance::Ledger& ledger = entity_->ledger;
    std::optional<std::pair<Micros, const maintenance::PmClass*>> next;
    for (size_t i = 0; i < ledger.stints().size(); ++i) {
      const maintenance::PmClass& pm = entity_->program->pm_classes[i];
      const Micros due =
          DueOf(pm, ledger.stints()[i], snapshot_->now, ledger.recent_use(), zone).time;
      if (due <= snapshot_->now || due == kEndOfTime) continue;
      if (!next || std::pair(!pm.renews, due) < std::pair(!next->second->renews, next->first)) {
        next = {due, &pm};
      }
    }
    return next;
  }

  absl::Status AddAges() {
    constexpr int64_t kPoints = 100;
    ASSIGN_OR_RETURN(
        const health::Life scored,
        ScoreLife(*snapshot_, entity_->id, *entity_->program, *entity_->limits.combined, life()));
    const double hours = ToHours(rule_->period);
    const int64_t age = std::ssize(scored.bands);
    const auto last = static_cast<int64_t>(
        1.25 * (age + (response_->prognosis().remaining_life_hours() / hours)));
    const int64_t stride = 1 + (last / kPoints);
    // The points are spaced so that the present age is one of them.
    for (int64_t each = age == 0 ? 1 : 1 + ((age - 1) % stride); each <= last; each += stride) {
      v1::GetPrognosisResponse::AgePoint& point = *response_->add_ages();
      point.set_age_hours(each * hours);
      if (chain_ != nullptr) point.set_boundary(BoundaryAt(each));
      if (const auto band = each <= age ? scored.bands[each - 1] : std::nullopt) {
        point.set_score((*band - 0.5) * health::kBandWidth);
      }
      if (const auto wear =
              each <= std::ssize(wear_by_age_) ? wear_by_age_[each - 1] : std::nullopt) {
        point.set_wear_index(*wear);
      }
    }
    return absl::OkStatus();
  }

  const Snapshot* snapshot_;
  const JudgedEntity* entity_;
  const maintenance::HealthRule* rule_;
  Horizons horizons_;
  v1::GetPrognosisResponse* response_;
  const health::Chain* chain_ = nullptr;            // Null unless the chain is in use.
  std::vector<std::optional<double>> wear_by_age_;  // Empty unless the wear model is in use.
};

}  // namespace

absl::Status AddOutlook(const Snapshot& snapshot, const JudgedEntity& entity,
                        const storage::Model* model, const Horizons& horizons,
                        v1::GetPrognosisResponse& response) {
  return OutlookWriter(snapshot, entity, horizons, response).Write(model);
}

}  // namespace fabtrack::server

#include "tests/property/daemon_under_test.h"

#include <gtest/gtest.h>

#include <algorithm>

#include "absl/strings/ascii.h"
#include "fabtrack/v1/admin.pb.h"
#include "tests/property/wire.h"
#include "tests/support/daemon/test_daemon.h"

namespace fabtrack::model {

using test::Require;

DaemonUnderTest::DaemonUnderTest(Micros now) : daemon_(std::make_unique<test::TestDaemon>()) {
  SetNow(now);
}

DaemonUnderTest::~DaemonUnderTest() = default;

const Client& DaemonUnderTest::client() const { return daemon_->client(); }

void DaemonUnderTest::SetNow(Micros now) {
  now_ = now;
  daemon_->SetNow(ToWire(now));
}

void DaemonUnderTest::Restart() { daemon_->Restart(); }

std::string DaemonUnderTest::Stop() {
  daemon_->Stop();
  return daemon_->database_path();
}

void DaemonUnderTest::Apply(const Definition& definition) {
  v1::ApplyPlantRequest request;
  *request.mutable_plant()->add_tools() = ToWire(definition, spelling_);
  Require(client().Call<v1::ApplyPlantResponse>(request));
  facts_.definitions.push_back(definition);
}

void DaemonUnderTest::Send(const Batch& batch) {
  std::vector<v1::Event> events;
  std::vector<int> to_refuse;
  Batch accepted{.source = batch.source, .sequence = batch.sequence};
  // A batch that is sent again under its sequence must be spelled as it was.
  Random spelling(static_cast<int>(batch.sequence != 0 ? batch.sequence : spelling_.Below(1'000)));
  for (const Event& event : batch.events) {
    if (IsRefused(event, facts_.definitions)) {
      to_refuse.push_back(static_cast<int>(events.size()));
    } else {
      accepted.events.push_back(event);
    }
    events.push_back(ToWire(event, spelling));
  }
  const v1::Ack ack = Require(daemon_->TrySend(events, batch.source, batch.sequence));
  const bool duplicate =
      batch.sequence != 0 && !stored_sequences_.insert({batch.source, batch.sequence}).second;
  EXPECT_EQ(ack.duplicate(), duplicate);
  if (duplicate) return;
  std::vector<int> refused;
  for (const v1::Refusal& refusal : ack.refusals()) refused.push_back(refusal.index());
  EXPECT_EQ(refused, to_refuse) << ack.ShortDebugString();
  facts_.batches.push_back(std::move(accepted));
}

std::optional<int64_t> DaemonUnderTest::Amend(const Amendment& amendment) {
  v1::CreateAmendmentRequest request;
  *request.mutable_amendment() = ToWire(amendment, spelling_);
  const auto response = client().Call<v1::CreateAmendmentResponse>(request);
  if (response.ok()) {
    facts_.amendments[response->amendment().id()] = amendment;
    return response->amendment().id();
  }
  const bool ever_derived = std::ranges::any_of(facts_.definitions, [&](const Definition& each) {
    return each.process_sets.contains(amendment.entity) ||
           (each.tool == amendment.entity && !each.modules.empty());
  });
  EXPECT_TRUE(ever_derived || absl::IsNotFound(response.status())) << response.status();
  return std::nullopt;
}

void DaemonUnderTest::Revoke(int64_t id) {
  v1::RevokeAmendmentRequest request;
  request.set_id(id);
  request.set_author("lin");
  request.set_grounds("wrong tool");
  Require(client().Call<v1::RevokeAmendmentResponse>(request));
  facts_.amendments.erase(id);
}

int64_t DaemonUnderTest::CatchUp() const {
  v1::ListStatusesRequest request;
  request.set_page_size(1);
  return Require(client().Call<v1::ListStatusesResponse>(request)).revision();
}

std::vector<Interval> DaemonUnderTest::Intervals(const std::string& entity, Period period) const {
  std::vector<Interval> intervals;
  for (const v1::StateInterval& each : daemon_->Intervals(entity, ToWire(period))) {
    intervals.push_back(FromWire(each));
  }
  return intervals;
}

std::map<std::string, Quantities> DaemonUnderTest::Reports(Period period) const {
  v1::ListReportsRequest request;
  *request.mutable_period() = ToWire(period);
  const auto response = Require(client().Call<v1::ListReportsResponse>(request));
  std::map<std::string, Quantities> reports;
  for (const v1::Report& report : response.reports()) {
    reports[absl::AsciiStrToLower(report.entity())] = FromWire(report);
  }
  return reports;
}

std::vector<std::string> DaemonUnderTest::Verify() const { return daemon_->Differences(); }

void DaemonUnderTest::Rebuild() {
  Require(client().Call<v1::RebuildResponse>(v1::RebuildRequest()));
}

}  // namespace fabtrack::model

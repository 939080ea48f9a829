#include "tests/clients/gem/host/session_fixture.h"

#include <spdlog/sinks/ostream_sink.h>
#include <spdlog/spdlog.h>

#include <optional>
#include <stdexcept>

#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "clients/gem/config/config.h"
#include "clients/gem/secs/sml.h"
#include "tests/clients/gem/support/sml_reader.h"
#include "tests/support/value.h"

namespace fabtrack::test {

void MemorySpool::Append(gem::SpoolEntry entry, Done done) {
  waiting_.emplace_back(std::move(entry), std::move(done));
  if (!is_held_) Release();
}

void MemorySpool::Release() {
  is_held_ = false;
  for (; !waiting_.empty(); waiting_.pop_front()) {
    const auto& [entry, done] = waiting_.front();
    const bool is_refused = is_full && !entry.past_limit && entry.items.ByteSizeLong() > 0;
    if (!is_refused) {
      stored.MergeFrom(entry.items);
      for (const auto& [key, value] : entry.keep) kept_[key] = value;
    }
    if (!done) continue;
    done(is_refused ? absl::ResourceExhaustedError("the spool is full") : absl::OkStatus());
  }
}

const char* const SessionFixture::kRules = R"(
    clock: 1001,
    states: [{event: 100, module: A, e116: {state: 10, task_type: 11}},
             {event: 101, module: B, arams: 13},
             {event: 102, module: C, variable: 20, values: {1: GEM IDLE, 4: GEM EXECUTING}},
             {event: 103, module: C, state: SBY}],
    cycles: [{event: 200, module: A}],
    readings: [{event: 200, module: A, sensors: {pressure: 30}}],
    alarms: [{ids: [7, 8], module: A, state: "5000"}])";

SessionFixture::SessionFixture() : usual_logger_(spdlog::default_logger()) {
  spdlog::set_default_logger(std::make_shared<spdlog::logger>(
      "session test", std::make_shared<spdlog::sinks::ostream_sink_mt>(log_)));
}

SessionFixture::~SessionFixture() {
  session_.reset();
  spdlog::set_default_logger(usual_logger_);
}

void SessionFixture::StartTool() {
  tool_ = Require(simulator::Tool::Start(loop_.io, loop_.clock, catalog_, tool_options_));
  tool_->Intercept([this](const secs::Message& message, const hsms::Transaction& transaction) {
    requests_.push_back(secs::ToSml(message));
    return intercept_ && intercept_(message, transaction);
  });
}

void SessionFixture::StartGateway(const std::string& keys, const std::string& rules) {
  if (!tool_) StartTool();
  session_.reset();
  loop_.Settle();
  const std::string yaml =
      absl::StrCat("spool: unused\ntools:\n  - {name: T, connect: '127.0.0.1:", tool_->port(),
                   "', ", keys, keys.empty() ? "" : ", ", rules, "}\n");
  const gem::SessionContext context{
      .io = &loop_.io, .clock = &loop_.clock, .spool = &spool_, .trace = trace_};
  session_ =
      Require(gem::StartSession(context, Require(gem::ReadConfig(yaml, "gem.yaml")).tools[0]));
  const size_t count = requests_.size();
  loop_.RunUntil([&] { return requests_.size() > count; });
  loop_.Settle();
}

void SessionFixture::Connect(const std::string& keys, const std::string& rules) {
  StartGateway(keys, rules);
  AwaitUp();
}

void SessionFixture::AwaitUp() {
  loop_.Settle();
  for (int step = 0; !session_->status().is_up; ++step) {
    if (step == 2'000) throw std::runtime_error("the link does not come up:\n" + Log());
    loop_.Advance(kSecond / 4);
  }
  loop_.Settle();
}

void SessionFixture::GoTo(int seconds) {
  loop_.Advance(ManualClock::kStart + (seconds * kSecond) - loop_.clock.Now());
}

void SessionFixture::ReportA(uint8_t state, uint8_t task) {
  tool_->SetVariable(10, secs::Item::U1(state));
  tool_->SetVariable(11, secs::Item::U1(task));
  Trigger(100);
}

void SessionFixture::Trigger(int64_t event) {
  tool_->Trigger(event);
  loop_.Settle();
}

void SessionFixture::SetAlarm(int64_t id, bool is_set) {
  tool_->SetAlarm(id, is_set);
  loop_.Settle();
}

std::string SessionFixture::AskHost(const std::string& sml) {
  std::optional<std::string> answer;
  tool_->link().Request(ReadSml(sml), [&answer](const absl::StatusOr<secs::Message>& reply) {
    answer = reply.ok() ? secs::ToSml(*reply) : std::string(reply.status().message());
  });
  loop_.RunUntil([&] { return answer.has_value(); });
  loop_.Settle();
  return *answer;
}

std::vector<std::string> SessionFixture::States(const std::string& part) const {
  std::vector<std::string> states;
  for (const v1::Event& event : spool_.stored.events()) {
    if (event.entity() != "T/" + part || event.has_cycles()) continue;
    EXPECT_EQ(event.own_state(), event.has_state());
    std::string text = event.state();
    if (event.has_automation()) {
      const std::string name = v1::Automation::State_Name(event.automation().state());
      text = std::string(absl::StripPrefix(name, "STATE_"));
    }
    if (event.automation().has_task_type()) {
      absl::StrAppend(&text, "/", event.automation().task_type());
    }
    if (event.has_reason()) absl::StrAppend(&text, " ", event.reason());
    states.push_back(
        absl::StrCat(text, " @", event.time().seconds() - (ManualClock::kStart / kSecond)));
  }
  return states;
}

int SessionFixture::CycleCount() const {
  int count = 0;
  for (const v1::Event& event : spool_.stored.events()) count += event.has_cycles() ? 1 : 0;
  return count;
}

int SessionFixture::HeartbeatCount() const {
  int count = 0;
  for (const v1::Event& event : spool_.stored.events()) count += event.heartbeat() ? 1 : 0;
  return count;
}

}  // namespace fabtrack::test

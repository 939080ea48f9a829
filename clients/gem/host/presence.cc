#include "clients/gem/host/presence.h"

#include <algorithm>

namespace fabtrack::gem {
namespace {

constexpr Micros kLongestTick = 10 * kSecond;

}  // namespace

Presence::Presence(const ToolConfig& config, hsms::Clock& clock, Recorder& recorder)
    : config_(&config),
      clock_(&clock),
      recorder_(&recorder),
      timer_(clock.NewTimer()),
      down_since_(std::min(recorder.last_up(), clock.Now())) {
  AwaitGrace();
}

Presence::~Presence() {
  if (is_up()) recorder_->RecordAlive(/*with_heartbeat=*/false);
}

void Presence::Starting() {
  Down();
  timer_->Cancel();
}

void Presence::Up() {
  if (is_up()) return;
  recorder_->status().is_up = true;
  recorder_->Heard();
  until_heartbeat_ = 0;
  Tick();
}

void Presence::Down() {
  if (recorder_->status().is_up.exchange(false)) {
    down_since_ = clock_->Now();
    recorder_->RecordAlive(/*with_heartbeat=*/false);
  }
  AwaitGrace();
}

void Presence::Heard() {
  if (is_up()) recorder_->Heard();
}

void Presence::AwaitGrace() {
  const Micros left = down_since_ + config_->grace - clock_->Now();
  // After the grace it goes on looking, in case the spool has failed to store the mark.
  timer_->Set(left > 0 ? left : kLongestTick, [this] { AwaitGrace(); });
  if (left <= 0) recorder_->MarkUntracked();
}

// A gateway that is killed knows only from the last tick how long it was away, so ticks are much
// shorter than the grace.
void Presence::Tick() {
  const bool is_heartbeat_due = until_heartbeat_ <= 0;
  if (is_heartbeat_due) until_heartbeat_ = config_->heartbeat;
  const Micros delay =
      std::min(std::clamp(config_->grace / 6, kSecond / 4, kLongestTick), until_heartbeat_);
  until_heartbeat_ -= delay;
  timer_->Set(delay, [this] { Tick(); });
  recorder_->RetryMark();
  recorder_->RecordAlive(is_heartbeat_due);
}

}  // namespace fabtrack::gem

#include "clients/gem/host/tool_log.h"

#include <spdlog/spdlog.h>

#include <cstddef>
#include <cstdlib>

namespace fabtrack::gem {

void ToolLog::Info(absl::string_view text) const {
  spdlog::info("{}: {}", tool_, std::string(text));
}

void ToolLog::Trace(absl::string_view direction, const hsms::Frame& frame) const {
  spdlog::info("{} {} {}", tool_, std::string(direction), hsms::Describe(frame));
}

void ToolLog::Warn(absl::string_view topic, absl::string_view text) {
  constexpr size_t kMaxTopics = 100;
  const Micros now = clock_->Now();
  std::erase_if(warned_,
                [now](const auto& entry) { return std::abs(now - entry.second) >= 10 * kMinute; });
  if (warned_.size() < kMaxTopics && warned_.emplace(std::string(topic), now).second) {
    spdlog::warn("{}: {}", tool_, std::string(text));
  }
}

}  // namespace fabtrack::gem

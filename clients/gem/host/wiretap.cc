#include "clients/gem/host/wiretap.h"

#include <cstddef>
#include <optional>
#include <string>

#include "absl/strings/str_cat.h"

namespace fabtrack::gem {
namespace {

constexpr size_t kMaxWaitingDefinitions = 256;
constexpr size_t kMaxDefinitionBytes = size_t{1} << 20;

// No other message is decoded, so that a large recipe costs the link no time.
bool IsWorthDecoding(const hsms::Header& header) {
  const int function = header.function();
  switch (header.stream()) {
    case 1:
      return function == 12 || function == 22 || function == 24;
    case 2:
      return function == 34;
    case 5:
      return function == 1 || function == 6;
    case 6:
      return function == 11 || function == 24;
    default:
      return false;
  }
}

}  // namespace

Wiretap::Wiretap(const SessionContext& context, Recorder& recorder)
    : trace_(context.trace), recorder_(&recorder), drain_timer_(context.clock->NewTimer()) {}

void Wiretap::Read(absl::string_view bytes, bool is_from_tool) {
  if (is_lost_) return;
  hsms::FrameReader& frames = is_from_tool ? tool_frames_ : host_frames_;
  frames.Append(bytes);
  while (!is_lost_) {
    const absl::StatusOr<std::optional<hsms::Frame>> next = frames.Next();
    if (!next.ok()) {
      recorder_->log().Warn(
          absl::StrCat("a frame is relayed but not read: ", next.status().message()));
      is_lost_ = !absl::IsResourceExhausted(next.status());
      // It may have been a report.
      if (is_from_tool && is_selected_) recorder_->MarkUntracked();
      continue;
    }
    if (!next->has_value()) return;
    const hsms::Frame& frame = **next;
    if (trace_) recorder_->log().Trace(is_from_tool ? "->" : "<-", frame);
    const hsms::Header& header = frame.header;
    if (header.type == hsms::FrameType::kSelectResponse && header.byte3 == 0) {
      is_selected_ = true;
      recorder_->SetDraining(false);
      recorder_->ExpectRepeats();
      recorder_->QuestionAlarms();
    }
    if (!header.is_data()) continue;
    if (is_from_tool) {
      OnToolFrame(frame);
    } else {
      OnHostFrame(frame);
    }
  }
}

void Wiretap::OnHostFrame(const hsms::Frame& frame) {
  if (frame.header.stream() != 2 || frame.header.function() != 33) return;
  if (frame.body.size() > kMaxDefinitionBytes) {
    recorder_->log().Warn("the host's S2F33 has over 1 MiB, so its reports are not read");
    return;
  }
  if (definitions_.size() >= kMaxWaitingDefinitions) definitions_.erase(definitions_.begin());
  definitions_[frame.header.system_bytes] = frame;
}

void Wiretap::OnToolFrame(const hsms::Frame& frame) {
  is_selected_ = true;
  if (!IsWorthDecoding(frame.header)) return;
  const absl::StatusOr<secs::Message> message = hsms::DecodeMessage(frame);
  const int function = frame.header.function();
  const bool is_report = frame.header.stream() == 6 ? function == 11 : function == 1;
  if (message.ok() && (!is_report || IsRecordable(*message))) {
    OnToolMessage(*message, frame.header.system_bytes);
    return;
  }
  recorder_->log().Warn("malformed message", message.ok()
                                                 ? message->name() + " is malformed"
                                                 : std::string(message.status().message()));
  // The host may accept it, and then the tool does not send it again.
  if (is_report) recorder_->MarkUntracked();
}

void Wiretap::OnToolMessage(const secs::Message& message, uint32_t system_bytes) {
  const bool is_accepted = message.item().AsInteger() == 0;
  if (IsRecordable(message)) {
    recorder_->Record(message, nullptr);
    EndDrainingWhenQuiet();
  } else if (message.Is(6, 24) && is_accepted) {
    recorder_->SetDraining(true);
    EndDrainingWhenQuiet();
  } else if (message.Is(2, 34)) {
    const auto waiting = definitions_.extract(system_bytes);
    if (waiting.empty() || !is_accepted) return;
    const absl::StatusOr<secs::Message> request = hsms::DecodeMessage(waiting.mapped());
    if (request.ok()) recorder_->dictionary().LearnReports(request->item());
  } else {
    recorder_->dictionary().LearnNames(message);
    if (message.Is(5, 6)) recorder_->RecordPresentAlarms(message.item());
  }
}

// The host need not ask again, so nothing may say that the tool's spool has ended.
void Wiretap::EndDrainingWhenQuiet() {
  drain_timer_->Set(5 * kSecond, [this] { recorder_->SetDraining(false); });
}

}  // namespace fabtrack::gem

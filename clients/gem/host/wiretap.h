// Reads the copy of one relayed connection. It learns the layouts of reports from those of the
// host's S2F33 that the tool accepts, and records the tool's event reports and alarms.

#ifndef FABTRACK_CLIENTS_GEM_HOST_WIRETAP_H_
#define FABTRACK_CLIENTS_GEM_HOST_WIRETAP_H_

#include <cstdint>
#include <map>
#include <memory>

#include "absl/strings/string_view.h"
#include "clients/gem/host/recorder.h"
#include "clients/gem/host/session.h"
#include "clients/gem/hsms/frame.h"

namespace fabtrack::gem {

class Wiretap {
 public:
  Wiretap(const SessionContext& context, Recorder& recorder);

  // Each takes the next bytes of one direction, however they are split.
  void FromHost(absl::string_view bytes) { Read(bytes, /*is_from_tool=*/false); }
  void FromTool(absl::string_view bytes) { Read(bytes, /*is_from_tool=*/true); }

  // Whether the two sides have selected, and can still be understood.
  bool is_selected() const { return is_selected_ && !is_lost_; }

 private:
  void Read(absl::string_view bytes, bool is_from_tool);
  void OnHostFrame(const hsms::Frame& frame);
  void OnToolFrame(const hsms::Frame& frame);
  void OnToolMessage(const secs::Message& message, uint32_t system_bytes);
  void EndDrainingWhenQuiet();

  bool trace_;
  Recorder* recorder_;
  std::unique_ptr<hsms::Timer> drain_timer_;
  hsms::FrameReader host_frames_;
  hsms::FrameReader tool_frames_;
  std::map<uint32_t, hsms::Frame> definitions_;  // Each S2F33 that waits, by its system bytes.
  bool is_selected_ = false;
  bool is_lost_ = false;  // Whether it is no longer known where frames begin.
};

}  // namespace fabtrack::gem

#endif  // FABTRACK_CLIENTS_GEM_HOST_WIRETAP_H_

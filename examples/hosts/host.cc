// A host that reports one change of state: `host 127.0.0.1:7410`.

#include <iostream>

#include "absl/time/clock.h"
#include "clients/cpp/resending_stream.h"
#include "core/base/status_macros.h"
#include "proto/support/timestamp.h"

absl::Status Report(const char* address) {
  ASSIGN_OR_RETURN(const auto client, fabtrack::Client::Connect(address));
  fabtrack::ResendingStream stream(client, {}, [](const fabtrack::v1::Ack& ack) {
    return ack.refusals().empty() ? absl::OkStatus() : absl::UnknownError(ack.refusals(0).reason());
  });
  fabtrack::v1::Batch batch;
  fabtrack::v1::Event& event = *batch.add_events();
  event.set_entity("ETCH1");
  event.set_state("UDT");
  event.set_reason("RF generator fault");
  *event.mutable_time() = fabtrack::ToTimestamp(absl::Now());
  RETURN_IF_ERROR(stream.Send(batch));
  return stream.Flush();  // Waits until it is on disk, and outlasts a restart of the daemon.
}

int main(int argc, char** argv) {
  const absl::Status status = argc == 2 ? Report(argv[1]) : absl::UnknownError("give HOST:PORT");
  if (!status.ok()) std::cerr << status.message() << '\n';
  return status.ok() ? 0 : 1;
}

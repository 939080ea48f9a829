// What `fabtrack watch` and `fabtrack pm watch` share: following a stream of changes across
// restarts of the daemon, with no gap and no repeat.
//
// The daemon numbers its changes with a rising revision. After a lost connection, the watch asks
// for everything after the last revision that it printed.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_FOLLOW_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_FOLLOW_H_

#include <utility>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/numbers.h"
#include "clients/cli/output/json.h"
#include "clients/cli/support/command.h"
#include "clients/cli/support/stop_signal.h"
#include "clients/cpp/patience.h"
#include "core/base/status_macros.h"
#include "proto/support/push_back.h"

namespace fabtrack::cli {

inline std::vector<Parameter> WatchParameters() {
  return {{.name = "ENTITY", .help = "By default all", .repeated = true},
          {"--after-revision", "N", "Start after this revision, not with a snapshot"}};
}

// Builds a watch RPC's request from the arguments that WatchParameters declares. Watching with --db
// is a usage error.
template <class Request>
absl::StatusOr<Request> WatchRequestOf(const Arguments& arguments, const Context& context) {
  if (context.hosts_services()) {
    return UsageError("watch needs a daemon: with --db, nothing else could write to the file");
  }
  Request request;
  for (const std::string& entity : arguments.GetAll("ENTITY")) request.add_entities(entity);
  if (arguments.Has("--after-revision")) {
    int64_t revision = 0;
    if (!absl::SimpleAtoi(arguments.Get("--after-revision"), &revision) || revision < 0) {
      return UsageError("--after-revision must be a whole number, 0 or more");
    }
    request.set_after_revision(revision);
  }
  return request;
}

// Makes `request` ask for what follows `news`.
template <class Response, class Request>
void ResumeAfter(const Response& news, Request& request) {
  request.set_after_revision(news.revision());
  if constexpr (requires { news.time(); }) {
    if (news.has_time()) *request.mutable_after_time() = news.time();
  }
}

// Prints the stream of `request` until `stop` is signalled, and then returns OK. The responses of
// each revision are merged into one. Follow writes that itself as JSON, and for the other formats
// calls `write(response)`.
//
// A daemon that goes away or has no room is retried for ever, so first check with another call that
// it was there at all. Any other error ends the watch and is returned.
template <class Response, class Request, class Writer>
absl::Status Follow(const Client& client, Request request, const Context& context, StopSignal& stop,
                    const Writer& write) {
  constexpr absl::Duration kRetryPause = absl::Milliseconds(250);
  bool lost = false;
  const auto follow_one_stream = [&]() -> absl::Status {
    ASSIGN_OR_RETURN(const auto stream, client.OpenStream<Request>());
    stop.Interrupts(stream.get());
    const absl::Cleanup forget_stream = [&] { stop.Interrupts(nullptr); };
    stream->Write(request);
    stream->WritesDone();
    // A revision may take several responses. They are held until the last, since the next stream
    // would repeat those of a revision that this one broke off in.
    Response news;
    for (Response response; stream->Read(response);) {
      if (std::exchange(lost, false)) context.err() << "The daemon is back.\n";
      news.MergeFrom(response);
      if (!news.has_revision()) continue;
      if (context.format() == Format::kJson) {
        RETURN_IF_ERROR(WriteJson(context.out(), news, JsonLayout::kOneLine));
      } else {
        write(news);
      }
      RETURN_IF_ERROR(context.Flush());
      ResumeAfter(news, request);
      news.Clear();
    }
    return stream->Finish();
  };

  RETURN_IF_ERROR(context.Flush());
  do {
    absl::Status ended = follow_one_stream();
    if (stop.Wait(absl::ZeroDuration())) break;
    if (!ended.ok() && !IsOutage(ended)) return ended;
    if (!std::exchange(lost, true)) {
      context.Warn(IsPushBack(ended)
                       ? "the daemon has no room; the watch goes on, with no gap, once it has"
                       : "lost the daemon; the watch goes on, with no gap, once it is back");
    }
  } while (!stop.Wait(kRetryPause));
  if (request.has_after_revision()) {
    context.err() << "To go on from here, give --after-revision " << request.after_revision()
                  << ".\n";
  }
  return absl::OkStatus();
}

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_FOLLOW_H_

#include <cstdint>
#include <string>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/numbers.h"
#include "absl/time/clock.h"
#include "clients/cli/commands.h"
#include "clients/cli/output/json.h"
#include "clients/cli/output/watch_news.h"
#include "clients/cli/plant_clock.h"
#include "clients/cli/stop_signal.h"
#include "core/base/status_macros.h"
#include "fabtrack/v1/history.pb.h"

namespace fabtrack::cli {
namespace {

constexpr absl::Duration kRetryPause = absl::Milliseconds(250);

// Follows the daemon through any number of streams.
class Watcher {
 public:
  Watcher(Client client, v1::WatchRequest request, const PlantClock& clock, const Context& context)
      : client_(std::move(client)),
        request_(std::move(request)),
        zone_(clock.ZoneOrUtc()),
        clock_lead_(clock.now - absl::Now()),
        context_(context) {}

  absl::Status Run(StopSignal& stop) {
    if (context_.format() == Format::kCsv) WriteNewsCsvHeader(context_.out());
    RETURN_IF_ERROR(context_.Flush());
    do {
      absl::Status ended = FollowOneStream(stop);
      if (stop.Wait(absl::ZeroDuration())) break;
      if (!ended.ok() && !absl::IsUnavailable(ended) && !absl::IsCancelled(ended)) return ended;
      if (!std::exchange(lost_, true)) {
        context_.Warn("lost the daemon; the watch goes on, with no gap, once it is back");
      }
    } while (!stop.Wait(kRetryPause));
    if (request_.has_after_revision()) {
      context_.err() << "To go on from here, give --after-revision " << request_.after_revision()
                     << ".\n";
    }
    return absl::OkStatus();
  }

 private:
  absl::Status FollowOneStream(StopSignal& stop) {
    ASSIGN_OR_RETURN(const auto stream, client_.OpenStream<v1::WatchRequest>());
    stop.Interrupts(stream.get());
    const absl::Cleanup forget_stream = [&] { stop.Interrupts(nullptr); };
    stream->Write(request_);
    stream->WritesDone();

    // A revision may take several responses. They are held until the last, since the next stream
    // would repeat those of a revision that this one broke off in.
    v1::WatchResponse news;
    for (v1::WatchResponse response; stream->Read(response);) {
      if (std::exchange(lost_, false)) context_.err() << "The daemon is back.\n";
      news.MergeFrom(response);
      if (!news.has_revision()) continue;
      RETURN_IF_ERROR(Write(news));
      request_.set_after_revision(news.revision());
      news.Clear();
    }
    return stream->Finish();
  }

  absl::Status Write(const v1::WatchResponse& news) const {
    switch (context_.format()) {
      case Format::kJson:
        RETURN_IF_ERROR(WriteJson(context_.out(), news, JsonLayout::kOneLine));
        break;
      case Format::kCsv:
        WriteNewsCsv(news, context_.out());
        break;
      case Format::kTable:
        WriteNewsLines(news, absl::Now() + clock_lead_, zone_, context_.out(), context_.colour());
        break;
    }
    return context_.Flush();
  }

  Client client_;
  v1::WatchRequest request_;  // Its revision is the last one that was written out.
  absl::TimeZone zone_;
  absl::Duration clock_lead_;  // Of the daemon's clock over this machine's.
  const Context& context_;
  bool lost_ = false;
};

absl::Status Watch(const Arguments& arguments, Context& context) {
  if (context.hosts_services()) {
    return UsageError("watch needs a daemon: with --db, nothing else could write to the file");
  }
  v1::WatchRequest request;
  for (const std::string& entity : arguments.GetAll("ENTITY")) request.add_entities(entity);
  if (arguments.Has("--after-revision")) {
    int64_t revision = 0;
    if (!absl::SimpleAtoi(arguments.Get("--after-revision"), &revision) || revision < 0) {
      return UsageError("--after-revision must be a whole number, 0 or more");
    }
    request.set_after_revision(revision);
  }
  StopSignal stop;
  ASSIGN_OR_RETURN(Client client, context.Connect());
  // A daemon that was never there is a mistake to report, not one to wait for.
  ASSIGN_OR_RETURN(const PlantClock clock, ReadPlantClock(client));
  return Watcher(std::move(client), std::move(request), clock, context).Run(stop);
}

}  // namespace

Command WatchCommand() {
  return {
      .name = "watch",
      .summary = "Follow entities as they change, across restarts of the daemon",
      .example =
          "fabtrack watch CT1 CT1/A\n"
          "fabtrack watch --after-revision 1200 --format json",
      .parameters =
          {
              {.name = "ENTITY", .help = "By default all", .repeated = true},
              {"--after-revision", "N", "Start after this revision, not with a snapshot"},
          },
      .run = Watch,
  };
}

}  // namespace fabtrack::cli

#include <array>

#include "absl/strings/str_cat.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/output/emit.h"
#include "clients/cli/output/follow.h"
#include "clients/cli/output/table.h"
#include "clients/cli/support/author.h"
#include "clients/cli/support/listing.h"
#include "clients/cli/support/plant_clock.h"
#include "clients/cli/support/report_options.h"
#include "clients/cli/support/text.h"
#include "clients/cli/support/time_options.h"
#include "fabtrack/v1/maintenance.pb.h"
#include "proto/support/enum_name.h"
#include "proto/support/time_text.h"
#include "proto/support/timestamp.h"

namespace fabtrack::cli {
namespace {

Cell StateCell(const v1::Recommendation& recommendation) {
  const v1::Recommendation::State state = recommendation.state();
  Style style = state == v1::Recommendation::STATE_HELD ? "33" : "";
  if (state == v1::Recommendation::STATE_RELEASED) style = "1;32";
  return {ShortName(v1::Recommendation::State_descriptor(), state), style};
}

void WriteLine(const v1::Recommendation& each, const Context& context) {
  context.out() << each.id() << "  " << Printable(each.entity()) << "  "
                << StateCell(each).Render(context.colour()) << ": " << Printable(each.reason())
                << '\n';
}

absl::Status ListPms(const Arguments& arguments, Context& context) {
  v1::ListRecommendationsRequest request;
  request.set_page_size(kLargestPage);
  request.set_closed(arguments.Has("--closed"));
  for (const std::string& entity : arguments.GetAll("ENTITY")) request.add_entities(entity);
  ASSIGN_OR_RETURN(const Client client, context.Connect());
  Doubts doubts;
  ASSIGN_OR_RETURN(const auto list,
                   ListAll<v1::ListRecommendationsResponse>(client, request, doubts));
  RETURN_IF_ERROR(Emit(context, list, list.recommendations(), [&] {
    if (list.recommendations().empty()) {
      context.out() << (request.closed()
                            ? "None is closed yet.\n"
                            : "No PM is due or upcoming under the plant's pm_programs.\n");
    }
    Table table({{"ID", Align::kRight}, {"Entity"}, {"PM"}, {"State"}, {"Reason"}});
    for (const v1::Recommendation& each : list.recommendations()) {
      table.AddRow({absl::StrCat(each.id()), each.entity(), each.pm_class(), StateCell(each),
                    each.reason()});
    }
    table.Write(context.out(), context.colour());
  }));
  doubts.Write(context);
  return absl::OkStatus();
}

absl::Status WatchPms(const Arguments& arguments, Context& context) {
  ASSIGN_OR_RETURN(const auto request,
                   WatchRequestOf<v1::WatchRecommendationsRequest>(arguments, context));
  StopSignal stop;
  ASSIGN_OR_RETURN(const Client client, context.Connect());

  // Fail now if no daemon answers, since Follow would wait for one for ever.
  RETURN_IF_ERROR(ReadPlantClock(client).status());
  const bool csv = context.format() == Format::kCsv;
  if (csv) WriteCsvHeader(*v1::Recommendation::descriptor(), context.out());
  return Follow<v1::WatchRecommendationsResponse>(
      client, request, context, stop, [&](const auto& news) {
        for (const v1::Recommendation& each : news.recommendations()) {
          csv ? WriteCsvFields(each, context.out()) : WriteLine(each, context);
        }
      });
}

template <class Response, class Request>
absl::Status SendDecision(Request request, const Arguments& arguments, Context& context) {
  ASSIGN_OR_RETURN(const int64_t id, ParseWhole(arguments, "ID"));
  request.set_id(id);
  request.set_grounds(arguments.Get("--why"));
  ASSIGN_OR_RETURN(*request.mutable_planner(), Author(arguments));
  ASSIGN_OR_RETURN(const Client client, context.Connect());
  ASSIGN_OR_RETURN(const auto response, client.Call<Response>(request));
  return Emit(context, response, std::array{response.recommendation()},
              [&] { WriteLine(response.recommendation(), context); });
}

absl::Status AcceptPm(const Arguments& arguments, Context& context) {
  return SendDecision<v1::AcceptRecommendationResponse>(v1::AcceptRecommendationRequest(),
                                                        arguments, context);
}

absl::Status DismissPm(const Arguments& arguments, Context& context) {
  return SendDecision<v1::DismissRecommendationResponse>(v1::DismissRecommendationRequest(),
                                                         arguments, context);
}

absl::Status ReopenPm(const Arguments& arguments, Context& context) {
  return SendDecision<v1::ReopenRecommendationResponse>(v1::ReopenRecommendationRequest(),
                                                        arguments, context);
}

absl::Status DeferPm(const Arguments& arguments, Context& context) {
  if (arguments.Has("--until") == arguments.Has("--for"))
    return UsageError("give --until or --for");
  ASSIGN_OR_RETURN(const TimeOption until, TimeOption::Parse(arguments, "--until"));
  const std::optional<absl::Duration> length = ParseDuration(arguments.Get("--for", "0s"));
  if (!length) return UsageError("--for must be a length of time, such as 8h or 2d");
  ASSIGN_OR_RETURN(const Client client, context.Connect());
  ASSIGN_OR_RETURN(const PlantClock clock, ReadPlantClock(client));
  ASSIGN_OR_RETURN(const absl::Time start, until.Resolve(clock, context));
  v1::DeferRecommendationRequest request;
  *request.mutable_until() = ToTimestamp(start + *length);
  return SendDecision<v1::DeferRecommendationResponse>(request, arguments, context);
}

}  // namespace

Command PmCommand() {
  const Parameter id = {.name = "ID", .help = "As `fabtrack pm list` gives it", .required = true};
  const auto why = [](bool required) {
    return Parameter{"--why", "TEXT", "The grounds", required};
  };
  return {
      .name = "pm",
      .summary = "See which PMs the scheduler recommends, and decide on them",
      .example = "fabtrack pm list\nfabtrack pm accept 42",
      .subcommands =
          {
              {"list",
               "List the open recommendations, the most urgent first",
               "fabtrack pm list ETCH-01",
               {{.name = "ENTITY",
                 .help = "By default all; a tool has its modules'",
                 .repeated = true},
                {.name = "--closed", .help = "List those that are done or dismissed"}},
               ListPms},
              {"watch", "Follow the recommendations as they change", "fabtrack pm watch",
               WatchParameters(), WatchPms},
              {"accept",
               "Say that a PM will be done",
               "fabtrack pm accept 42",
               {id, why(false), AuthorParameter()},
               AcceptPm},
              {"defer",
               "Set a PM aside for a while",
               "fabtrack pm defer 42 --for 8h --why \"hot lot\"",
               {id,
                {"--until", "TIME", "When it comes back"},
                {"--for", "DURATION", "Or after how long"},
                why(false),
                AuthorParameter()},
               DeferPm},
              {"dismiss",
               "Skip a PM",
               "fabtrack pm dismiss 42 --why \"done with the repair\"",
               {id, why(true), AuthorParameter()},
               DismissPm},
              {"reopen",
               "Take back a dismissal",
               "fabtrack pm reopen 42 --why \"the wrong row\"",
               {{.name = "ID", .help = "As `fabtrack pm list --closed` gives it", .required = true},
                why(false),
                AuthorParameter()},
               ReopenPm},
          },
  };
}

}  // namespace fabtrack::cli

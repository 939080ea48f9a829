#include "clients/gem/host/startup.h"

#include <cstddef>
#include <optional>
#include <set>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "clients/gem/host/exchanges.h"
#include "clients/gem/secs/sml.h"
#include "core/base/text.h"

namespace fabtrack::gem {
namespace {

constexpr Micros kDrainPause = kSecond / 4;
constexpr int kMaxIdleDrains = 20;
// A tool may answer that it is sending its spool while it sends only new messages.
constexpr int kMaxDoubtfulDrains = 240;

}  // namespace

Startup::Startup(const ToolConfig& config, hsms::Link& link, hsms::Clock& clock, Recorder& recorder,
                 Script::Options options, std::function<void()> finished)
    : config_(&config),
      recorder_(&recorder),
      finished_(std::move(finished)),
      script_(link, clock, std::move(options)),
      reports_(config, recorder, script_) {
  script_.Insert({
      [this] { GoOnline(); },
      [this] { LookUpNames(); },
      // Whether the clock is absurd must be known before any spooled time is believed.
      [this] { AskClock(); },
      [this] { Drain(); },
      [this] { reports_.Begin(); },
      [this] { EnableAlarms(); },
      [this] { ChooseSpooling(); },
      [this] { AskAlarms(/*for_states=*/true); },
      [this] { AskStates(); },
      [this] {
        finished_();
        script_.Next();
      },
  });
}

void Startup::Begin() {
  script_.Ask(Primary(1, 13, secs::Item::List()), [this](const Reply& reply) {
    const absl::Status status = CheckCommunication(reply);
    if (status.ok()) Communicating();
    if (!is_communicating_) script_.Fail(status);
  });
}

void Startup::Communicating() {
  if (!std::exchange(is_communicating_, true)) script_.Next();
}

void Startup::Refresh() {
  if (!script_.has_ended()) return;
  script_.Insert({[this] { AskStates(); }});
  script_.Next();
}

void Startup::GoOnline() {
  if (!config_->go_online) {
    script_.Next();
    return;
  }
  script_.Try(Primary(1, 17, std::nullopt), [this](const Reply& reply) {
    if (reply.ok() && reply->item().AsInteger() == 1) {
      recorder_->log().Warn("the tool refuses to go on-line; put it on-line at its console");
    }
  });
}

void Startup::LookUpNames() {
  const auto list = [this](int function) {
    return [this, function] {
      script_.Try(Primary(1, function, secs::Item::List()), [this](const Reply& reply) {
        if (reply.ok()) recorder_->dictionary().LearnNames(*reply);
        GoOnWithout(reply.status(), "that list of names");
      });
    };
  };
  const Dictionary& dictionary = recorder_->dictionary();
  if (dictionary.has_alarm_names()) script_.Insert({[this] { AskAlarms(/*for_states=*/false); }});
  if (dictionary.has_event_names()) script_.Insert({list(23)});
  if (dictionary.has_variable_names()) script_.Insert({list(11), list(21)});
  script_.Next();
}

void Startup::AskClock() {
  AskVariables({config_->clock}, [this](const Values& values) {
    recorder_->ReadPresentClock(values);
    if (config_->clock.empty() || !values.empty()) return;
    recorder_->log().Warn(absl::StrCat("the tool gives no value for the clock ",
                                       Quote(config_->clock),
                                       ", which every report is to hold; check `clock`"));
  });
}

void Startup::Drain() {
  constexpr uint8_t kTransmit = 0;
  script_.Try(Primary(6, 23, secs::Item::U1(kTransmit)),
              [this](const Reply& reply) { OnDrainReply(reply); });
}

// One S6F23 may release only a part of the spool, so it is repeated until the tool has no more.
void Startup::OnDrainReply(const Reply& reply) {
  constexpr int64_t kSending = 0;
  constexpr int64_t kBusy = 1;
  const std::optional<int64_t> code = reply.ok() ? reply->item().AsInteger() : std::nullopt;
  GoOnWithout(reply.status(), "the tool's spool");
  const int64_t count = recorder_->message_count();
  idle_drains_ = std::exchange(drained_count_, count) == count ? idle_drains_ + 1 : 0;
  const int64_t spooled = recorder_->spooled_count();
  doubtful_drains_ = std::exchange(spooled_count_, spooled) == spooled ? doubtful_drains_ + 1 : 0;
  const bool has_more = code == kSending || code == kBusy;
  has_left_spool_ =
      has_more && (idle_drains_ > kMaxIdleDrains || doubtful_drains_ > kMaxDoubtfulDrains);
  if (has_left_spool_)
    recorder_->log().Warn("the tool has spooled messages but does not send them");
  recorder_->SetDraining(has_more && !has_left_spool_);
  if (has_more && !has_left_spool_) {
    script_.Insert({[this] { script_.Pause(kDrainPause); }, [this] { Drain(); }});
  }
}

void Startup::ChooseSpooling() {
  using secs::Item;
  if (!config_->tool_spooling) {
    script_.Next();
    return;
  }
  const Item alarms = Item::List({Item::U1(5), Item::List({Item::U1(1)})});
  const Item events = Item::List({Item::U1(6), Item::List({Item::U1(11)})});
  script_.Try(Primary(2, 43, Item::List({alarms, events})), [this](const Reply& reply) {
    const bool is_refused = reply.ok() && reply->item()[0].AsInteger() != 0;
    spools_ = reply.ok() && !is_refused;
    GoOnWithout(is_refused ? absl::UnavailableError("S2F43 is refused") : reply.status(),
                "spooling by the tool");
  });
}

void Startup::AskAlarms(bool for_states) {
  if (config_->alarms.empty()) {
    script_.Next();
    return;
  }
  const auto ask = [this](secs::Message request, hsms::Link::ReplyHandler handler) {
    script_.AskBriefly(std::move(request), std::move(handler));
  };
  ListAlarms(ask, config_->id_format, [this, for_states](const Reply& reply) {
    if (reply.ok()) recorder_->dictionary().LearnNames(*reply);
    if (reply.ok() && for_states) recorder_->RecordPresentAlarms(reply->item());
    if (!reply.ok() && for_states && !spools_) recorder_->QuestionAlarms();
    GoOnWithout(reply.status(), "the list of alarms");
    script_.Next();
  });
}

void Startup::EnableAlarms() {
  std::set<Id> ids;
  for (const AlarmRule& rule : config_->alarms) {
    for (const Id& name : rule.ids) ids.insert(recorder_->dictionary().Alarm(name));
  }
  for (const Id& id : ids) {
    if (const std::optional<secs::Item> item = IdItem(id, AlarmIdFormat(config_->id_format))) {
      alarms_to_enable_.push_back(*item);
    } else {
      recorder_->log().Warn(absl::StrCat("the tool lists no alarm ", Quote(id),
                                         "; `fabtrack-gem discover` shows its names and numbers"));
    }
  }
  EnableNextAlarm();
}

void Startup::EnableNextAlarm() {
  constexpr uint8_t kEnable = 0x80;
  if (alarms_to_enable_.empty()) {
    script_.Next();
    return;
  }
  const secs::Item id = std::move(alarms_to_enable_.back());
  alarms_to_enable_.pop_back();
  script_.Insert({[this] { EnableNextAlarm(); }});
  const secs::Item body = secs::Item::List({secs::Item::Binary(kEnable), id});
  script_.Try(Primary(5, 3, body), [this, id](const Reply& reply) {
    GoOnWithout(reply.status(), "enabling alarms");
    if (reply.ok() && reply->item().AsInteger() != 0) {
      recorder_->log().Warn(absl::StrCat("the tool does not enable alarm ", secs::ToSml(id)));
    }
    // A tool that ignores S5F3 would otherwise be waited for once for each alarm.
    if (absl::IsDeadlineExceeded(reply.status())) alarms_to_enable_.clear();
  });
}

void Startup::AskStates() {
  std::vector<Id> names = {config_->clock};
  for (const StateRule& rule : config_->states) {
    names.push_back(rule.variable);
    names.push_back(rule.task_type);
  }
  AskVariables(names, [this](const Values& values) { recorder_->RecordPresentStates(values); });
}

void Startup::AskVariables(const std::vector<Id>& names,
                           std::function<void(const Values&)> handler) {
  std::vector<Id> ids;
  std::vector<secs::Item> items = reports_.VariableItems(names, ids);
  // An empty list would ask for every variable.
  if (items.empty()) {
    handler({});
    script_.Next();
    return;
  }
  auto read = [this, ids, then = std::move(handler)](const Reply& reply) {
    Values values;
    if (reply.ok() && reply->item().children().size() == ids.size()) {
      for (size_t i = 0; i < ids.size(); ++i) {
        if (!reply->item()[i].empty()) values[ids[i]] = &reply->item()[i];
      }
    }
    GoOnWithout(reply.status(), "the present states");
    then(values);
  };
  script_.Try(Primary(1, 3, secs::Item::List(std::move(items))), std::move(read));
}

void Startup::GoOnWithout(const absl::Status& why, absl::string_view consequence) {
  if (why.ok()) return;
  // An off-line tool fails the steps that are essential, and is then called so.
  const absl::string_view cause = absl::StripSuffix(why.message(), hsms::kOffLineHint);
  recorder_->log().Warn(absl::StrCat(cause, "; going on without ", consequence));
}

}  // namespace fabtrack::gem

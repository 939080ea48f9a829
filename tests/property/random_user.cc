#include "tests/property/random_user.h"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "tests/property/answers.h"
#include "tests/property/wire.h"

namespace fabtrack::model {
namespace {

using test::Require;

constexpr Micros kOneSecond = 1'000'000;
constexpr Micros kOneHour = 3'600 * kOneSecond;

// The tool "anchor" keeps the tool set known, so that its WIP levels are always taken.
constexpr const char* kSettings = R"(
timezone: Asia/Taipei
silence_after: 2d
tools: [{name: anchor, tool_set: etch}]
pm_programs:
  - name: tools
    tool_set: etch
    pm_classes: &classes
      - {name: weekly, calendar_time: 60h, renews: true}
      - {name: wet, productive_time: 20h, cycles: 15}
    health: &health
      {pm_cost: 1, breakdown_cost: 10, window: 3, limits: [{sensor: heat, target: 50, half_width: 40}]}
  - {name: parts, entities: [tool1/a, tool1/b, tool2/a, unseen], pm_classes: *classes, health: *health}
)";

void Insist(bool holds, const std::string& otherwise) {
  if (!holds) throw std::runtime_error(otherwise);
}

// Whether the daemon took a request. It may refuse one for what it asks, but must not fail.
bool IsTaken(const absl::Status& status) {
  if (absl::IsNotFound(status) || absl::IsInvalidArgument(status) ||
      absl::IsFailedPrecondition(status) || absl::IsAlreadyExists(status)) {
    return false;
  }
  Require(status);
  return true;
}

template <class Request>
void Sign(Request& request) {
  request.set_author("planner");
  request.set_grounds("a mistake");
}

v1::Selection WholeImport(int64_t id) {
  v1::Selection selection;
  selection.set_import_id(id);
  return selection;
}

}  // namespace

std::vector<Step> MakeSequence(int seed, int count) {
  using enum Action;
  const std::vector<std::pair<Action, int>> weights = {
      {kDefine, 4}, {kSend, 8},    {kResend, 3}, {kImport, 5},          {kReplace, 3},
      {kFinish, 1}, {kRetract, 6}, {kRevoke, 6}, {kRename, 3},          {kMerge, 4},
      {kRemove, 2}, {kRetire, 2},  {kAmend, 4},  {kRevokeAmendment, 1}, {kLearn, 2},
      {kRestart, 1}};
  std::vector<Action> urn;
  for (const auto& [action, weight] : weights) urn.insert(urn.end(), weight, action);
  const std::vector<Action> opening = {kDefine, kSend, kImport};
  Random random(seed);
  std::vector<Step> steps;
  for (int i = 0; i < count; ++i) {
    steps.push_back(
        {random.Pick(i < 5 ? opening : urn), static_cast<int>(random.Below(1'000'000))});
  }
  return steps;
}

RandomUser::RandomUser(int seed)
    : scenario_(MakeScenario(seed, Conflicts::kSome)), now_(scenario_.now) {
  daemon_.SetNow(ToWire(now_));
  Require(daemon_.Apply(kSettings));
  told_.AddFirstPlant(test::FromYaml<v1::Plant>(kSettings));
}

bool RandomUser::Take(Step step) {
  Act(step);
  const bool stored = last_stored_ == now_;
  Tick();
  return stored;
}

void RandomUser::Tick() { daemon_.SetNow(ToWire(now_ += kOneSecond)); }

void RandomUser::Act(Step step) {
  Random random(step.seed);
  switch (step.action) {
    case Action::kDefine:
      return Define(random);
    case Action::kSend:
      return Send(random);
    case Action::kResend:
      return Resend(random);
    case Action::kImport:
      return Import(/*replaces=*/false, random);
    case Action::kReplace:
      return Import(/*replaces=*/true, random);
    case Action::kFinish:
      return Finish();
    case Action::kRetract:
      return Retract(random);
    case Action::kRevoke:
      return Revoke(random);
    case Action::kRename:
      return Rename(random);
    case Action::kMerge:
      return Merge(random);
    case Action::kRemove:
      return Remove(random);
    case Action::kRetire:
      return Retire(random);
    case Action::kAmend:
      return Amend(random);
    case Action::kRevokeAmendment:
      return RevokeAmendment(random);
    case Action::kLearn:
      return Learn(random);
    case Action::kRestart:
      log_.emplace_back("Restart");
      return daemon_.Restart();
  }
}

template <class Response, class Request>
std::optional<Response> RandomUser::Correct(Request& request, Random& random) {
  const Client& client = daemon_.client();
  Sign(request);
  std::optional<absl::StatusOr<Response>> dry_run;
  PlantFigures before;
  if (random.Percent(50)) {
    request.set_validate_only(true);
    dry_run = client.Call<Response>(request);
    request.set_validate_only(false);
    before = AskFigures(client);
  }
  const absl::StatusOr<Response> response = client.Call<Response>(request);
  if (dry_run) {
    Insist(
        dry_run->status() == response.status(),
        absl::StrCat("the dry run of ", request.ShortDebugString(), " gives ",
                     dry_run->status().ToString(), " instead of ", response.status().ToString()));
  }
  if (!IsTaken(response.status())) return std::nullopt;
  if constexpr (requires { response->correction(); }) {
    Log(request, response->correction().id());
    if (!response->correction().has_revoked()) corrections_.push_back(response->correction().id());
  } else {
    Log(request, 0);
  }
  if (dry_run) {
    const std::string difference = Difference((*dry_run)->effect(), before, AskFigures(client));
    Insist(difference.empty(), difference);
  }
  return *response;
}

void RandomUser::Define(Random& random) {
  if (scenario_.definitions.empty()) return;
  std::optional<v1::Tool> tool = told_.Resolve(ToWire(random.Pick(scenario_.definitions), random));
  if (!tool) return;
  tool->set_tool_set(random.Pick({"etch", "etch", "clean", ""}));
  if (!tool->has_effective_from() && told_.Defines(tool->name())) {
    *tool->mutable_effective_from() = ToWire(PickTime(scenario_, random));
  }
  v1::ApplyPlantRequest request;
  *request.mutable_plant()->add_tools() = *tool;
  const int64_t revision =
      Require(daemon_.client().Call<v1::ApplyPlantResponse>(request)).revision();
  if (revision == 0) return;
  Log(request, revision);
  told_.AddDefinition(*tool);
}

void RandomUser::Send(Random& random) {
  v1::Batch batch = MakeEvents(random);
  if (random.Percent(40)) batch.MergeFrom(MakeReadings(random));
  batch.set_source(random.Pick({"mes", "mes", "eap", ""}));
  if (!batch.source().empty() && random.Percent(60)) batch.set_sequence(++last_sequence_);
  const v1::Ack ack = Store(batch);
  if (!ack.duplicate() && ack.stored() > 0) host_batches_[ack.revision()] = batch;
}

void RandomUser::Resend(Random& random) {
  if (host_batches_.empty()) return;
  const auto [revision, batch] = random.Pick(host_batches_);
  v1::Selection original;
  original.mutable_revisions()->set_first(revision);
  original.mutable_revisions()->set_last(revision);
  const bool known = batch.sequence() != 0 || !told_.HasInForce(original);
  Insist(Store(batch).duplicate() || !known,
         absl::StrCat("a resend of revision ", revision, " is stored"));
}

void RandomUser::Import(bool replaces, Random& random) {
  if (replaces && imports_.empty()) return;
  const Client& client = daemon_.client();
  const int64_t replaced = replaces ? random.Pick(imports_) : 0;
  const bool of_readings = random.Percent(25);
  std::vector<v1::Batch> batches;
  v1::PreviewImportRequest preview;
  // A preview takes its events as one batch, whose ties may be settled otherwise than those of two.
  const bool previewed = !of_readings && random.Percent(50);
  for (int64_t n = previewed ? 1 : random.Between(1, 3); n > 0; --n) {
    batches.push_back(of_readings ? MakeReadings(random) : MakeEvents(random));
  }
  *preview.mutable_events() = batches.front().events();
  preview.set_replaced_import_id(replaced);
  preview.set_other_tools(replaces);

  int64_t id = 0;
  if (replaces) {
    v1::StartReplacementRequest request;
    request.set_replaced_import_id(replaced);
    Sign(request);
    const auto response = client.Call<v1::StartReplacementResponse>(request);
    if (!IsTaken(response.status())) return;
    Log(request, id = response->id());
    told_.StartReplacement(id);
    open_replacements_.push_back({id, replaced});
  } else {
    id = Require(client.Call<v1::StartImportResponse>(v1::StartImportRequest())).id();
    Log(v1::StartImportRequest(), id);
  }
  imports_.push_back(id);
  const PlantFigures before = previewed ? AskFigures(client) : PlantFigures();
  const v1::Effect effect =
      previewed ? Require(client.Call<v1::PreviewImportResponse>(preview)).effect() : v1::Effect();
  for (v1::Batch& batch : batches) {
    batch.set_import_id(id);
    Insist(!Store(batch).duplicate(), "a batch of a new import is taken for a resend");
  }
  if (!previewed && random.Percent(25)) return;  // It is cut short.
  if (replaces) {
    Finish();
  } else {
    v1::FinishImportRequest request;
    request.set_id(id);
    Require(client.Call<v1::FinishImportResponse>(request));
  }
  const std::string difference = previewed ? Difference(effect, before, AskFigures(client)) : "";
  Insist(difference.empty(), difference);
}

void RandomUser::Finish() {
  if (open_replacements_.empty()) return;
  const auto [import, replaced] = open_replacements_.back();
  open_replacements_.pop_back();
  v1::FinishImportRequest request;
  request.set_id(import);
  if (!IsTaken(daemon_.client().Call<v1::FinishImportResponse>(request).status())) return;
  const auto listed =
      Require(daemon_.Ask<v1::ListCorrectionsResponse, v1::ListCorrectionsRequest>());
  const auto step =
      std::ranges::find(listed.corrections(), import, &v1::Correction::replacement_import_id);
  Insist(step != listed.corrections().end(), "a finished replacement is not among the corrections");
  Log(request, step->id());
  told_.FinishReplacement(step->id(), import, replaced);
  corrections_.push_back(replacement_steps_[import] = step->id());
}

void RandomUser::Retract(Random& random) {
  v1::RetractRequest request;
  v1::Selection& selection = *request.mutable_selection();
  if (!imports_.empty() && random.Percent(35)) {
    selection = WholeImport(random.Pick(imports_));
  } else {
    if (random.Percent(50)) selection.set_source(random.Pick({"mes", "eap"}));
    if (selection.source().empty() || random.Percent(30)) {
      const int64_t last = host_batches_.empty() || random.Percent(50)
                               ? random.Between(1, last_revision_)
                               : random.Pick(host_batches_).first;
      selection.mutable_revisions()->set_first(random.Percent(40) ? last : random.Between(1, last));
      selection.mutable_revisions()->set_last(last);
    }
    while (random.Percent(35)) selection.add_entities(PickEntity(random));
    if (random.Percent(35)) *selection.mutable_period() = ToWire(PickPeriod(scenario_, random));
    if (selection.has_period() && random.Percent(25)) selection.mutable_period()->clear_to();
  }
  const bool has_effect = told_.HasInForce(selection);
  const auto response = Correct<v1::RetractResponse>(request, random);
  Insist(response || !has_effect, "refused: " + request.ShortDebugString());
  if (response) told_.Retract(response->correction().id(), selection);
}

void RandomUser::Revoke(Random& random) {
  const bool of_import = random.Percent(20);
  const std::vector<int64_t>& ids = of_import ? imports_ : corrections_;
  if (ids.empty()) return;
  v1::RevokeCorrectionRequest request;
  request.set_id(random.Pick(ids));
  const auto response = Correct<v1::RevokeCorrectionResponse>(request, random);
  if (!response) return;
  if (!of_import) {
    told_.Revoke(request.id());
    std::erase(corrections_, request.id());
  } else if (replacement_steps_.contains(request.id())) {
    told_.Revoke(replacement_steps_[request.id()]);
  } else {
    told_.Retract(response->correction().id(), WholeImport(request.id()));
  }
}

void RandomUser::Rename(Random& random) {
  v1::RenameEntityRequest request;
  const std::string entity = PickEntity(random);
  request.set_entity(entity);
  const std::string other = PickEntity(random);
  const bool used = other != entity && random.Percent(15);
  const std::string prefix = entity.substr(0, entity.find('/') + 1);
  request.set_new_name(used ? other : absl::StrCat(prefix, "new", ++names_made_));
  const auto response = Correct<v1::RenameEntityResponse>(request, random);
  Insist(response.has_value() != used, "wrongly answered: " + request.ShortDebugString());
  if (response) told_.Rename(response->correction().id(), entity, request.new_name());
}

void RandomUser::Merge(Random& random) {
  // Many pairs are of different kinds, and are refused.
  for (int attempt = 0; attempt < 4; ++attempt) {
    v1::MergeEntityRequest request;
    request.set_entity(PickEntity(random));
    request.set_into(PickEntity(random));
    if (request.entity() == told_.Resolve("anchor")) continue;
    const auto response = Correct<v1::MergeEntityResponse>(request, random);
    if (response) return told_.Merge(response->correction().id(), request.entity(), request.into());
  }
}

void RandomUser::Remove(Random& random) {
  v1::RemoveEntityRequest request;
  request.set_entity(PickEntity(random));
  const auto response = Correct<v1::RemoveEntityResponse>(request, random);
  if (!response) return;
  Insist(!told_.Defines(request.entity()), "a defined tool is removed");
  told_.Remove(response->correction().id(), request.entity());
}

void RandomUser::Retire(Random& random) {
  v1::RetireEntityRequest request;
  request.set_entity(PickEntity(random));
  *request.mutable_time() =
      ToWire(random.Percent(15) ? now_ + kOneHour : PickTime(scenario_, random));
  const auto response = Correct<v1::RetireEntityResponse>(request, random);
  if (response) told_.Retire(response->correction().id(), request);
}

void RandomUser::Amend(Random& random) {
  Amendment amendment = {.entity = PickEntity(random),
                         .period = PickPeriod(scenario_, random),
                         .state = random.Pick({"", "5300", "5700", "4300", "1000", "UNTRACKED"})};
  if (amendment.state.empty() || random.Percent(30)) amendment.reason = random.Pick({"pump", ""});
  v1::CreateAmendmentRequest request;
  *request.mutable_amendment() = ToWire(amendment, random);
  const auto response = daemon_.client().Call<v1::CreateAmendmentResponse>(request);
  if (!IsTaken(response.status())) return;
  const int64_t id = amendments_.emplace_back(response->amendment().id());
  Log(request, id);
  told_.AddAmendment(id, request.amendment());
}

void RandomUser::RevokeAmendment(Random& random) {
  if (amendments_.empty()) return;
  v1::RevokeAmendmentRequest request;
  request.set_id(random.Pick(amendments_));
  if (Correct<v1::RevokeAmendmentResponse>(request, random)) told_.Revoke(request.id());
}

void RandomUser::Learn(Random& random) {
  const auto listed = Require(daemon_.Ask<v1::ListReadingsResponse, v1::ListReadingsRequest>());
  if (listed.readings().empty()) return;
  v1::LearnLimitsRequest request;
  request.add_entities(random.Pick(listed.readings()).entity());
  request.mutable_period()->mutable_from();
  const auto response = Require(daemon_.client().Call<v1::LearnLimitsResponse>(request));
  if (response.revision() == 0) return;
  Log(request, response.revision());
  told_.AddLearning(request);
}

// A stretch of the scenario, perhaps with one of the usual mistakes. Stretches overlap, so that
// events repeat and overrule those of other batches.
v1::Batch RandomUser::MakeEvents(Random& random) const {
  const int64_t count = std::ssize(scenario_.events);
  const int64_t first = random.Below(count);
  const int64_t end = std::min(count, first + 1 + random.Below(random.Percent(25) ? 4 : count / 2));
  const std::string only_tool = random.Percent(40) ? ToolOf(scenario_.events[first].entity) : "";
  const Micros zone_error = random.Percent(15) ? -8 * kOneHour : 0;
  const bool mistyped = random.Percent(15);
  const bool miscoded = random.Percent(30);
  const bool uses_new_names = random.Percent(50);
  v1::Batch batch;
  for (int64_t i = first; i < end; ++i) {
    Event event = scenario_.events[i];
    if (!only_tool.empty() && ToolOf(event.entity) != only_tool) continue;
    event.time += zone_error;
    if (mistyped) event.entity.insert(0, "x");
    if (uses_new_names) event.entity = told_.Resolve(event.entity);
    if (miscoded && !event.state.empty() && random.Percent(30))
      event.state = random.Pick({"5300", "1000"});
    *batch.add_events() = ToWire(event, random);
  }
  if (random.Percent(25)) {
    const std::string entity = batch.events(0).entity();
    v1::Event& heartbeat = *batch.add_events();
    heartbeat.set_entity(entity);
    *heartbeat.mutable_time() = ToWire(PickTime(scenario_, random));
    heartbeat.set_heartbeat(true);
  }
  return batch;
}

v1::Batch RandomUser::MakeReadings(Random& random) const {
  v1::Batch batch;
  const std::string entity =
      random.Pick({"tool1", "tool1/a", "tool1/b", "tool2", "xtool1/a", "probe"});
  for (int64_t n = random.Between(1, 30); n > 0; --n) {
    v1::Reading& reading = *batch.add_readings();
    reading.set_entity(entity);
    *reading.mutable_time() = ToWire(random.Pick(scenario_.instants));
    (*reading.mutable_sensors())["heat"] = static_cast<double>(random.Below(1'000)) / 7;
    if (random.Percent(80))
      (*reading.mutable_sensors())["flow"] = static_cast<double>(random.Below(90));
    if (random.Percent(10)) reading.set_score(static_cast<double>(random.Below(101)));
    if (random.Percent(10)) reading.set_recipe("oxide");
  }
  while (random.Percent(40)) {
    v1::WipLevel& level = *batch.add_wip_levels();
    level.set_tool_set("etch");
    *level.mutable_time() = ToWire(scenario_.instants[random.Below(3)]);
    level.set_wip(random.Below(50));
  }
  return batch;
}

std::string RandomUser::PickEntity(Random& random) const {
  const std::vector<std::string> entities = EntitiesOf(daemon_.client());
  const std::string entity = random.Pick(entities);
  const bool whole_tool = random.Percent(35) && std::ranges::count(entities, ToolOf(entity)) > 0;
  return whole_tool ? ToolOf(entity) : entity;
}

v1::Ack RandomUser::Store(const v1::Batch& batch) {
  const v1::Ack ack = daemon_.SendBatch(batch);
  told_.AddBatch(batch, ack);
  if (!ack.duplicate() && ack.stored() > 0) last_stored_ = now_;
  last_revision_ = std::max(last_revision_, ack.revision());
  Names names;
  for (const v1::Event& event : batch.events()) names.insert(absl::AsciiStrToLower(event.entity()));
  for (const v1::Reading& reading : batch.readings()) names.insert(reading.entity());
  log_.push_back(absl::StrCat(
      ack.duplicate() ? "Duplicate" : "Batch", " of source '", batch.source(), "', sequence ",
      batch.sequence(), ", import ", batch.import_id(), ": ", batch.events_size(), " events, ",
      batch.readings_size(), " readings, ", batch.wip_levels_size(), " WIP levels, ",
      ack.refusals_size(), " refused, for ", absl::StrJoin(names, " "), " -> ", ack.revision()));
  return ack;
}

void RandomUser::Log(const google::protobuf::Message& request, int64_t id) {
  last_stored_ = now_;
  log_.push_back(
      absl::StrCat(request.GetDescriptor()->name(), " ", request.ShortDebugString(), " -> ", id));
}

}  // namespace fabtrack::model

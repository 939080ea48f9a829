#include "storage/round.h"

#include <optional>
#include <utility>

#include "storage/catalog_update.h"

namespace fabtrack::storage {
namespace {

void AddressInput(e10::Address address, e10::Input& input) {
  input.part = address.home.part;
  input.sent_as = address.place == address.home ? std::nullopt : std::optional(address.place);
}

}  // namespace

void Round::Add(Record record) {
  revision_ = record.revision;
  std::visit(
      [&]<typename Content>(Content& content) {
        if constexpr (kKindOf<Content>.effect == Effect::kProjected) AddContent(content);
      },
      record.content);
}

std::set<e10::ToolId> Round::ChangedTools() const {
  std::set<e10::ToolId> tools = changed_tools_;
  for (size_t id = first_new_tool_; id < (*catalog_)->tools().size(); ++id) {
    tools.insert(static_cast<e10::ToolId>(id));
  }
  return tools;
}

void Round::AddContent(EventBatch& batch) {
  const bool staged = batch.staged;
  e10::Arrival common = {.input = {.revision = revision_, .staged = staged, .withdrawn = staged},
                         .sequenced = batch.sequence != 0};
  for (e10::Event& event : batch.events) {
    const e10::Address address = Identify(event.entity, !staged);
    AddressInput(address, common.input);
    std::vector<e10::Arrival>& arrivals = ArrivalsOf(address.home.tool);
    const size_t before = arrivals.size();
    e10::AddArrivals(std::move(event), common, arrivals);
    arrival_count_ += arrivals.size() - before;
  }
  int64_t place = 0;
  for (const auto& [entity, reading] : batch.readings) {
    readings_.Add(Identify(entity, !staged), {revision_, place++, staged}, reading);
  }
  place = 0;
  for (const WipLevel& level : batch.wip_levels) readings_.Add({revision_, place++, staged}, level);
}

void Round::AddContent(const PlantUpdate& update) {
  for (const e10::ToolId tool : ApplyToCatalog(update, revision_, OwnCatalog())) {
    changed_tools_.insert(tool);
    const Micros from = copy_->tool(tool).definitions.at(revision_).effective_from;
    AddInput({{tool}, {tool}}, from, e10::Redefinition());
  }
}

void Round::AddContent(const Amendment& amendment) {
  const e10::Address address = Identify(amendment.entity, /*makes_exist=*/false);
  AddInput(address, amendment.period.from,
           e10::AmendmentStart{revision_, amendment.code, amendment.reason});
  AddInput(address, amendment.period.to, e10::AmendmentEnd{revision_});
}

void Round::AddContent(const Revocation& revocation) {
  AddInput(Identify(revocation.entity, /*makes_exist=*/false), revocation.from,
           e10::AmendmentEnd{revocation.amendment});
}

void Round::AddInput(e10::Address address, Micros time, decltype(e10::Input::what) what) {
  e10::Input input = {.time = time, .revision = revision_, .what = std::move(what)};
  AddressInput(address, input);
  ArrivalsOf(address.home.tool).push_back({std::move(input)});
  ++arrival_count_;
}

std::vector<e10::Arrival>& Round::ArrivalsOf(e10::ToolId tool) {
  if (tool >= arrivals_.size()) arrivals_.resize(tool + 1);
  return arrivals_[tool];
}

e10::Address Round::Identify(const std::string& name, bool makes_exist) {
  const e10::Catalog& catalog = **catalog_;
  if (const std::optional<e10::Address> known = catalog.FindAddress(name)) {
    if (!makes_exist || catalog.tool(known->home.tool).Exists(known->home.part)) return *known;
  }
  const e10::Address address = OwnCatalog().Place(name);
  if (makes_exist) OwnCatalog().Add(name);
  changed_tools_.insert({address.place.tool, address.home.tool});
  return address;
}

e10::Catalog& Round::OwnCatalog() {
  if (copy_ == nullptr) *catalog_ = copy_ = std::make_shared<e10::Catalog>(**catalog_);
  return *copy_;
}

}  // namespace fabtrack::storage

#include "server/wire/net.h"

#include "server/wire/distribution.h"

namespace fabtrack::server {
namespace {

using petri::Model;

petri::Texts TextsOf(const google::protobuf::Map<std::string, std::string>& wire) {
  return {wire.begin(), wire.end()};
}

petri::Delay DelayOf(bool present, const v1::Distribution& wire) {
  if (!present) return nullptr;
  return [wire](petri::Evaluate evaluate) { return FromWire(wire, evaluate); };
}

template <class Wire>
Model::Structure StructureOf(const Wire& wire) {
  Model::Structure structure = {TextsOf(wire.parameters())};
  for (const v1::Net::Place& place : wire.places()) {
    structure.places.push_back({place.name(), place.tokens(), place.capacity(), place.carries()});
  }
  for (const v1::Net::Transition& t : wire.transitions()) {
    structure.transitions.push_back({t.name(), t.rate(), t.weight(), t.priority(), t.servers(),
                                     DelayOf(t.has_delay(), t.delay()), t.guard(),
                                     TextsOf(t.takes()), TextsOf(t.gives()),
                                     TextsOf(t.inhibitors()), std::nullopt, t.template_(),
                                     TextsOf(t.ports()), TextsOf(t.parameters())});
    if (!t.has_machines()) continue;
    const v1::Net::Machines& m = t.machines();
    structure.transitions.back().machines = {m.count(), DelayOf(m.has_process(), m.process()),
                                             DelayOf(m.has_time_to_failure(), m.time_to_failure()),
                                             DelayOf(m.has_repair(), m.repair()), m.aggregate()};
  }
  return structure;
}

}  // namespace

petri::Model FromWire(const v1::Net& net) {
  Model model = {StructureOf(net)};
  for (const v1::Net::Template& each : net.templates()) {
    model.templates.push_back(
        {each.name(), {each.ports().begin(), each.ports().end()}, StructureOf(each)});
  }
  for (const v1::Net::WorkPlan& wire : net.work_plans()) {
    Model::WorkPlan& plan = model.work_plans.emplace_back();
    for (const auto& each : wire.tokens())
      plan.tokens.push_back({each.place(), each.token(), each.count()});
    for (const auto& step : wire.steps()) {
      plan.steps.push_back({step.transition(), TextsOf(step.takes()), TextsOf(step.gives()),
                            TextsOf(step.parameters())});
    }
  }
  for (const v1::Net::Measure& measure : net.measures())
    model.measures.push_back({measure.name(), measure.value()});
  model.distributions.assign(net.distributions().begin(), net.distributions().end());
  return model;
}

}  // namespace fabtrack::server

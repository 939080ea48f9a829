#include "storage/records/model.h"

#include "storage/records/field_reader.h"
#include "storage/records/health_method.h"
#include "storage/records/journal.pb.h"
#include "storage/records/wear_model.h"

namespace fabtrack::storage {
namespace {

health::Chain LoadChain(FieldReader& in, const journal::Model::Chain& message) {
  constexpr int kBands = health::kBestBand + 1;
  health::Chain chain = {.ageing = in.Finite(message.ageing())};
  in.Require(message.young_size() == kBands * kBands);
  for (int i = 0; i < message.young_size() && in.status().ok(); ++i) {
    chain.young[i / kBands][i % kBands] = in.Finite(message.young(i));
  }
  return chain;
}

void StoreChoice(const advice::Choice& choice, journal::Model::Choice& message) {
  message.set_method(kHealthMethods.ToWire(choice.method));
  message.set_reason(choice.reason);
  if (choice.fixed_age != health::kNever) message.set_fixed_age(choice.fixed_age);
  if (choice.wear_cost) message.set_wear_cost(*choice.wear_cost);
  if (choice.chain_cost) message.set_chain_cost(*choice.chain_cost);
  if (choice.fixed_age_cost) message.set_fixed_age_cost(*choice.fixed_age_cost);
}

advice::Choice LoadChoice(FieldReader& in, const journal::Model::Choice& message) {
  advice::Choice choice = {in.Enum(kHealthMethods, message.method()), message.reason()};
  if (message.has_fixed_age()) choice.fixed_age = in.Finite(message.fixed_age());
  in.Require(choice.fixed_age > 0);
  if (message.has_wear_cost()) choice.wear_cost = in.Finite(message.wear_cost());
  if (message.has_chain_cost()) choice.chain_cost = in.Finite(message.chain_cost());
  if (message.has_fixed_age_cost()) choice.fixed_age_cost = in.Finite(message.fixed_age_cost());
  return choice;
}

}  // namespace

std::string EncodeContent(const Model& model) {
  journal::Model message;
  message.set_program(model.program);
  message.set_version(model.version);
  message.set_program_fingerprint(model.basis.program);
  message.set_limits_revision(model.basis.limits);
  message.set_corrected(model.basis.corrected);
  message.set_whole_lives(model.whole_lives);
  message.set_lives(model.fit.lives);
  message.set_failures(model.fit.failures);
  message.set_steps(model.fit.steps);
  message.set_backfires(model.backfires);
  if (const auto& chain = model.fit.chain) {
    message.mutable_chain()->set_ageing(chain->ageing);
    for (const health::Row& row : chain->young) {
      message.mutable_chain()->mutable_young()->Add(row.begin(), row.end());
    }
  }
  if (model.choice) {
    StoreChoice(*model.choice, *message.mutable_choice());
    StoreWearFit(model.wear, *message.mutable_wear());
  }
  return message.SerializeAsString();
}

absl::Status DecodeContent(absl::string_view bytes, Model& model) {
  FieldReader in;
  const auto message = in.Parse<journal::Model>(bytes);
  model = {
      .program = message.program(),
      .version = message.version(),
      .basis = {message.program_fingerprint(), message.limits_revision(), message.corrected()},
      .whole_lives = message.whole_lives(),
      .fit = {.lives = message.lives(), .failures = message.failures(), .steps = message.steps()},
      .backfires = message.backfires()};
  if (message.has_chain()) model.fit.chain = LoadChain(in, message.chain());
  if (message.has_choice()) {
    model.choice = LoadChoice(in, message.choice());
    model.wear = LoadWearFit(in, message.wear());
  }
  return in.status();
}

}  // namespace fabtrack::storage

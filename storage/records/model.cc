#include "storage/records/model.h"

#include "storage/records/field_reader.h"
#include "storage/records/journal.pb.h"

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
  return in.status();
}

}  // namespace fabtrack::storage

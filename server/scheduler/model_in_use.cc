#include "server/scheduler/model_in_use.h"

#include "absl/strings/str_cat.h"

namespace fabtrack::server {
namespace {

std::string ObjectionToChain(const storage::Model& model) {
  if (!model.fit.chain) {
    return absl::StrCat("too few failures to fit a model: ", model.fit.failures,
                        " came after a renewal and a score, and it takes ", health::kMinFailures);
  }
  if (!model.backfires) return "";
  return "the scores do not foretell the failures, and on the tracked lives the health rule would "
         "have cost more than it saved";
}

}  // namespace

health::Method MethodOf(const storage::Model& model, const maintenance::HealthRule& rule) {
  if (rule.pinned != health::Method::kNone) return rule.pinned;
  return model.choice ? model.choice->method : health::Method::kChain;
}

std::string ReasonForMethod(const storage::Model& model, const maintenance::HealthRule& rule) {
  if (rule.pinned != health::Method::kNone) return "the program pins it";
  return model.choice ? model.choice->reason : "an earlier release fitted it, which had no other";
}

std::string ObjectionTo(const storage::Entry<storage::Model>* model,
                        const maintenance::HealthRule& rule, storage::ModelBasis basis) {
  if (model == nullptr) {
    return absl::StrCat("no model has been fitted yet; a daemon fits one once ",
                        health::kMinFailures,
                        " lives have ended, and `fabtrack health fit` tries at once");
  }
  const storage::Model& content = model->content;
  if (content.basis.corrected != basis.corrected) {
    return "the data has been corrected since the model was fitted, so it must be fitted again";
  }
  if (content.basis != basis) {
    return "the model was fitted under other limits or settings, and must be fitted again";
  }
  const health::Method method = MethodOf(content, rule);
  if (method == health::Method::kChain) return ObjectionToChain(content);
  if (!content.choice) return "an earlier release fitted the model, so it must be fitted again";
  if (content.choice->method == health::Method::kNone) return content.choice->reason;
  if (method == health::Method::kWear) {
    return content.wear.model ? "" : "the wear model is pinned, but " + content.wear.objection;
  }
  if (content.choice->fixed_age != health::kNever) return "";
  return absl::StrCat(method == rule.pinned ? "" : content.choice->reason + "; ",
                      "no fixed age would have cost less than what was done");
}

}  // namespace fabtrack::server

#include "server/scheduler/model_in_use.h"

#include "absl/strings/str_cat.h"
#include "core/advice/choice.h"

namespace fabtrack::server {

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
  if (!content.choice && MethodOf(content, rule) != health::Method::kChain) {
    return "an earlier release fitted the model, so it must be fitted again";
  }
  return advice::ObjectionToAdvice(rule.pinned,
                                   content.choice.value_or(advice::Choice{health::Method::kChain}),
                                   content.fit, content.backfires, content.wear);
}

std::string DoubtAboutLeadTime(const storage::Model& model, const maintenance::HealthRule& rule) {
  if (!model.choice || MethodOf(model, rule) == health::Method::kChain) return "";
  return advice::DoubtAboutLead(rule.LeadPeriods(), *model.choice);
}

}  // namespace fabtrack::server

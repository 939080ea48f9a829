#include "server/wire/correction.h"

#include <algorithm>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "server/wire/admission.h"
#include "server/wire/common.h"

namespace fabtrack::server {
namespace {

constexpr size_t kMaxListedTools = 1'000;
constexpr size_t kMaxSelectedEntities = 10'000;

absl::Status CheckSignatureTexts(const std::string& prefix, const std::string& author,
                                 const std::string& grounds) {
  RETURN_IF_ERROR(At(prefix + "author", CheckText(author, e10::kMaxNameBytes)));
  return At(prefix + "grounds", CheckText(grounds, kMaxReasonBytes));
}

std::string DescribeSelection(const storage::Selection& selection) {
  constexpr size_t kMostNames = 5;
  if (selection.import_id != 0) return absl::StrCat("import ", selection.import_id);
  std::string text = selection.source.empty() ? "" : "what " + Quote(selection.source) + " sent";
  if (selection.first_revision != 0) {
    absl::StrAppend(&text, text.empty() ? "" : " in ", "revisions ", selection.first_revision,
                    " to ", selection.last_revision);
  }
  const auto names = absl::MakeConstSpan(selection.entities).subspan(0, kMostNames);
  if (!names.empty()) absl::StrAppend(&text, " for ", absl::StrJoin(names, ", "));
  if (selection.entities.size() > kMostNames) {
    absl::StrAppend(&text, " and ", selection.entities.size() - kMostNames, " more");
  }
  if (IsReal(selection.period.from))
    absl::StrAppend(&text, " from ", FormatTime(selection.period.from));
  if (IsReal(selection.period.to))
    absl::StrAppend(&text, " until ", FormatTime(selection.period.to));
  return text;
}

void RetractionToWire(const storage::Retraction& retraction, v1::Correction& wire) {
  wire.set_author(retraction.author);
  wire.set_grounds(retraction.grounds);
  const storage::Selection& selection = retraction.selection;
  if (retraction.removal) {
    wire.set_kind(v1::Correction::KIND_REMOVAL);
    wire.set_entity(selection.entities.front());
    return;
  }
  wire.set_kind(retraction.replacement == 0 ? v1::Correction::KIND_RETRACTION
                                            : v1::Correction::KIND_REPLACEMENT);
  wire.set_replacement_import_id(retraction.replacement);
  v1::Selection& selected = *wire.mutable_selection();
  selected.set_import_id(selection.import_id);
  selected.set_source(selection.source);
  if (selection.first_revision != 0) {
    selected.mutable_revisions()->set_first(selection.first_revision);
    selected.mutable_revisions()->set_last(selection.last_revision);
  }
  selected.mutable_entities()->Add(selection.entities.begin(), selection.entities.end());
  if (IsReal(selection.period.from) || IsReal(selection.period.to)) {
    *selected.mutable_period() = ToWire(selection.period);
  }
}

void EntityChangeToWire(const storage::EntityChange& change, v1::Correction& wire) {
  wire.set_author(change.author);
  wire.set_grounds(change.grounds);
  wire.set_entity(change.entity);
  wire.set_target(change.target);
  switch (change.kind) {
    case storage::EntityChange::Kind::kRename:
      wire.set_kind(v1::Correction::KIND_RENAME);
      break;
    case storage::EntityChange::Kind::kMerge:
      wire.set_kind(v1::Correction::KIND_MERGE);
      break;
    case storage::EntityChange::Kind::kRetirement:
      wire.set_kind(v1::Correction::KIND_RETIREMENT);
      *wire.mutable_retire_time() = ToTimestamp(change.time);
      break;
  }
}

void CountsToWire(const storage::ImportEnd& end, v1::ImportCounts& wire) {
  wire.set_rows_read(end.rows_read);
  wire.set_rows_stored(end.rows_stored);
  wire.set_rows_repeated(end.rows_repeated);
  wire.set_rows_skipped(end.rows_skipped);
  if (IsReal(end.first_time)) *wire.mutable_first_time() = ToTimestamp(end.first_time);
  if (IsReal(end.last_time)) *wire.mutable_last_time() = ToTimestamp(end.last_time);
}

}  // namespace

absl::Status CheckSignature(const std::string& prefix, const std::string& author,
                            const std::string& grounds) {
  RETURN_IF_ERROR(Demand(!absl::StripAsciiWhitespace(author).empty(), prefix + "author",
                         "say who asks for this"));
  RETURN_IF_ERROR(
      Demand(!absl::StripAsciiWhitespace(grounds).empty(), prefix + "grounds", "say why"));
  return CheckSignatureTexts(prefix, author, grounds);
}

absl::Status CheckOptionalSignature(const std::string& author, const std::string& grounds) {
  return CheckSignatureTexts("", author, grounds);
}

absl::StatusOr<storage::Selection> FromWire(const v1::Selection& wire) {
  const bool batches = !wire.source().empty() || wire.has_revisions();
  RETURN_IF_ERROR(Demand(wire.import_id() != 0 || batches, "import_id",
                         "give an import, a source or revisions"));
  RETURN_IF_ERROR(Demand(
      wire.import_id() == 0 || (!batches && wire.entities().empty() && !wire.has_period()),
      "import_id",
      "an import is retracted whole; to withdraw a part, replace it or select by revisions"));
  RETURN_IF_ERROR(At("source", CheckText(wire.source(), e10::kMaxNameBytes)));
  const v1::RevisionRange& range = wire.revisions();
  RETURN_IF_ERROR(
      Demand(!wire.has_revisions() || (range.first() >= 1 && range.last() >= range.first()),
             "revisions", "give a first of 1 or more, and a last that is no lower"));
  RETURN_IF_ERROR(CheckCount("entities", wire.entities_size(), kMaxSelectedEntities));
  for (const std::string& name : wire.entities())
    RETURN_IF_ERROR(At("entities", e10::CheckName(name)));
  ASSIGN_OR_RETURN(const Period period, ReadOpenPeriod("period", wire.period()));
  return storage::Selection{.import_id = wire.import_id(),
                            .source = wire.source(),
                            .first_revision = range.first(),
                            .last_revision = range.last(),
                            .entities = {wire.entities().begin(), wire.entities().end()},
                            .period = period};
}

std::vector<std::string> ToolNamesOf(const storage::Correction& correction) {
  e10::NameMap<bool> seen;
  std::vector<std::string> tools;
  const auto add = [&](const std::string& entity) {
    const absl::string_view tool = e10::ToolNameOf(entity);
    if (!tool.empty() && seen.emplace(tool, true).second) tools.emplace_back(tool);
  };
  if (const storage::Retraction* retraction = correction.retraction()) {
    absl::c_for_each(retraction->names, add);
  } else {
    add(correction.change()->entity);
    add(correction.change()->target);
  }
  return tools;
}

Period PeriodOf(const storage::Correction& correction) {
  if (const storage::Retraction* retraction = correction.retraction()) return retraction->period;
  const storage::EntityChange& change = *correction.change();
  const bool retires = change.kind == storage::EntityChange::Kind::kRetirement;
  return {retires ? change.time : kBeginningOfTime, kEndOfTime};
}

std::string DescribeCorrection(const storage::Correction& correction) {
  if (const storage::Retraction* retraction = correction.retraction()) {
    if (retraction->removal) return "removes " + retraction->selection.entities.front();
    const std::string what = DescribeSelection(retraction->selection);
    if (retraction->replacement == 0) return "retracts " + what;
    return absl::StrCat("replaces ", what, " with import ", retraction->replacement);
  }
  const storage::EntityChange& change = *correction.change();
  switch (change.kind) {
    case storage::EntityChange::Kind::kRename:
      return absl::StrCat("renames ", change.entity, " to ", change.target);
    case storage::EntityChange::Kind::kMerge:
      return absl::StrCat("merges ", change.entity, " into ", change.target);
    case storage::EntityChange::Kind::kRetirement:
      break;
  }
  return absl::StrCat("retires ", change.entity, " from ", FormatTime(change.time));
}

void ToWire(const storage::Correction& correction, v1::Correction& wire) {
  wire.set_id(correction.id());
  wire.set_description(DescribeCorrection(correction));
  if (const storage::Retraction* retraction = correction.retraction()) {
    RetractionToWire(*retraction, wire);
  } else {
    EntityChangeToWire(*correction.change(), wire);
  }
  std::vector<std::string> tools = ToolNamesOf(correction);
  tools.resize(std::min(tools.size(), kMaxListedTools));
  wire.mutable_tools()->Add(tools.begin(), tools.end());
  *wire.mutable_period() = ToWire(PeriodOf(correction));
  wire.set_caller(correction.record->caller);
  *wire.mutable_create_time() = ToTimestamp(correction.record->received);
  if (!correction.reversal) return;
  v1::Correction::Revoked& revoked = *wire.mutable_revoked();
  revoked.set_author(correction.reversal->content.author);
  revoked.set_grounds(correction.reversal->content.grounds);
  revoked.set_caller(correction.reversal->caller);
  *revoked.mutable_create_time() = ToTimestamp(correction.reversal->received);
}

void ToWire(const storage::Entry<storage::ImportStart>& start,
            const std::optional<storage::Entry<storage::ImportEnd>>& end,
            const storage::Corrections& corrections, v1::Import& wire) {
  wire.set_id(start.revision);
  for (const storage::ImportStart::File& file : start.content.files) {
    v1::ImportedFile& added = *wire.add_files();
    added.set_name(file.name);
    added.set_sha256(file.sha256);
  }
  if (end) CountsToWire(end->content, *wire.mutable_counts());
  wire.set_author(start.content.author);
  wire.set_grounds(start.content.grounds);
  wire.set_caller(start.caller);
  *wire.mutable_create_time() = ToTimestamp(start.received);
  wire.set_replaced_import_id(start.content.replaces);

  wire.set_state(end ? v1::Import::STATE_IN_FORCE : v1::Import::STATE_UNFINISHED);
  const storage::Correction* const activation = corrections.ReplacementBy(start.revision);
  if (activation != nullptr && !activation->in_force()) wire.set_state(v1::Import::STATE_RETRACTED);
  if (const storage::Correction* withdrawal = corrections.WithdrawalOf(start.revision)) {
    wire.set_withdrawn_by(withdrawal->id());
    wire.set_state(withdrawal->retraction()->replacement == 0 ? v1::Import::STATE_RETRACTED
                                                              : v1::Import::STATE_REPLACED);
  }
}

}  // namespace fabtrack::server

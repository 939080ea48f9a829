#include "server/services/imports.h"

#include <algorithm>
#include <memory>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "core/base/text.h"
#include "server/services/effect.h"
#include "server/services/paging.h"
#include "server/services/screening.h"
#include "storage/retraction_builder.h"

namespace fabtrack::server {
namespace {

using StartEntry = storage::Entry<storage::ImportStart>;
using EndEntry = storage::Entry<storage::ImportEnd>;

constexpr size_t kMaxImportedFiles = 10'000;
constexpr int kMaxPreviewedEvents = 100'000;

absl::StatusOr<StartEntry> FindImport(storage::Connection& connection, Revision id) {
  ASSIGN_OR_RETURN(auto start, storage::KeyedRecords<storage::ImportStart>(connection).At(id));
  if (start) return *std::move(start);
  return absl::NotFoundError(
      absl::StrCat("there is no import ", id, "; `fabtrack imports` lists them"));
}

absl::StatusOr<std::optional<EndEntry>> FindImportEnd(storage::Connection& connection,
                                                      Revision id) {
  return storage::KeyedRecords<storage::ImportEnd>(connection).Latest(storage::NumberKey(id));
}

absl::Status CheckNotWithdrawn(const storage::Corrections& corrections, Revision id) {
  if (const storage::Correction* withdrawal = corrections.WithdrawalOf(id)) {
    return absl::FailedPreconditionError(
        absl::StrCat("import ", id, " is already withdrawn: correction ", withdrawal->id(), " ",
                     DescribeCorrection(*withdrawal)));
  }
  const storage::Correction* const activation = corrections.ReplacementBy(id);
  if (activation == nullptr || activation->in_force()) return absl::OkStatus();
  return absl::FailedPreconditionError(
      absl::StrCat("import ", id, " is already withdrawn: correction ", activation->id(),
                   ", which put it in force, is revoked"));
}

// A replacement that was cut short does not count, so replacing it would leave the old import in
// force beside the new one.
absl::Status CheckIsReplaceable(storage::Connection& connection,
                                const storage::Corrections& corrections, Revision id) {
  ASSIGN_OR_RETURN(const StartEntry start, FindImport(connection, id));
  RETURN_IF_ERROR(CheckNotWithdrawn(corrections, id));
  if (start.content.replaces == 0 || corrections.ReplacementBy(id) != nullptr)
    return absl::OkStatus();
  return absl::FailedPreconditionError(absl::StrCat(
      "import ", id, " is an unfinished replacement, and does not count; replace import ",
      start.content.replaces, " again"));
}

absl::Status CheckIsOpener(const Call& call, const StartEntry& start) {
  if (start.caller == call.caller) return absl::OkStatus();
  return absl::PermissionDeniedError(
      absl::StrCat("import ", start.revision, " was opened by another caller"));
}

template <typename Request>
absl::StatusOr<storage::ImportStart> ReadImportStart(const Request& request) {
  RETURN_IF_ERROR(CheckCount("files", request.files_size(), kMaxImportedFiles));
  storage::ImportStart start = {.author = request.author(), .grounds = request.grounds()};
  for (const v1::ImportedFile& file : request.files()) {
    const std::string field = absl::StrCat("files[", start.files.size(), "]");
    RETURN_IF_ERROR(At(field + ".name", CheckText(file.name(), kMaxReasonBytes)));
    const std::string& sum = file.sha256();
    RETURN_IF_ERROR(
        Demand(sum.empty() || (sum.size() == 64 && absl::c_all_of(sum, absl::ascii_isxdigit)),
               field + ".sha256", "give 64 hexadecimal digits, or none"));
    start.files.push_back({file.name(), sum});
  }
  return start;
}

absl::StatusOr<storage::ImportEnd> ReadImportEnd(const v1::FinishImportRequest& request) {
  const v1::ImportCounts& counts = request.counts();
  storage::ImportEnd end = {request.id(), counts.rows_read(), counts.rows_stored(),
                            counts.rows_repeated(), counts.rows_skipped()};
  RETURN_IF_ERROR(
      Demand(std::min({end.rows_read, end.rows_stored, end.rows_repeated, end.rows_skipped}) >= 0,
             "counts", "a count is negative"));
  const absl::StatusOr<Micros> first =
      counts.has_first_time() ? FromWire(counts.first_time()) : end.first_time;
  const absl::StatusOr<Micros> last =
      counts.has_last_time() ? FromWire(counts.last_time()) : end.last_time;
  RETURN_IF_ERROR(At("counts.first_time", first.status()));
  RETURN_IF_ERROR(At("counts.last_time", last.status()));
  end.first_time = *first;
  end.last_time = *last;
  return end;
}

// Finishing a replacement is a correction, and is stored together with the import's end.
absl::Status FinishReplacement(const Call& call, const StartEntry& start,
                               const storage::ImportEnd& end, Repeated<v1::Warning>& warnings) {
  const auto planner = [&](const CorrectionBasis& basis) -> absl::StatusOr<CorrectionPlan> {
    if (basis.corrections.ReplacementBy(start.revision) != nullptr) {
      return absl::AlreadyExistsError("another call has just finished it");
    }
    RETURN_IF_ERROR(CheckNotWithdrawn(basis.corrections, start.revision));
    ASSIGN_OR_RETURN(CorrectionPlan plan,
                     PlanImportRetraction(call, basis, start.content.replaces, start.revision,
                                          start.content.author, start.content.grounds));
    plan.import_end = end;
    return plan;
  };
  v1::Correction correction;
  const absl::Status status =
      MakeCorrection(call, planner, correction, warnings, /*effect=*/nullptr);
  return absl::IsAlreadyExists(status) ? absl::OkStatus() : status;
}

// Returns those events of the request that would be stored, as one batch.
storage::EventBatch AdmitForPreview(const Call& call, const Snapshot& snapshot,
                                    const v1::PreviewImportRequest& request) {
  Refusals refusals;
  Screening<e10::Event> screening(request.events(), 0, refusals);
  e10::Catalog catalog = *snapshot.catalog;
  screening.Sift(
      [&](const e10::Event& event) {
        auto objection =
            Admit(event, catalog.Find(event.entity), catalog, snapshot.now, call.future_margin);
        if (!objection) catalog.Add(event.entity);
        return objection;
      },
      refusals);
  return {.events = std::move(screening.items)};
}

}  // namespace

absl::Status StartImport(const Call& call, const v1::StartImportRequest& request,
                         v1::StartImportResponse& response) {
  RETURN_IF_ERROR(CheckOptionalSignature(request.author(), request.grounds()));
  ASSIGN_OR_RETURN(const storage::ImportStart start, ReadImportStart(request));
  return call.tracker->Write([&](Turn& turn) -> absl::Status {
    ASSIGN_OR_RETURN(const Revision id, turn.Append(call.caller, start));
    response.set_id(id);
    return absl::OkStatus();
  });
}

absl::Status StartReplacement(const Call& call, const v1::StartReplacementRequest& request,
                              v1::StartReplacementResponse& response) {
  RETURN_IF_ERROR(CheckSignature("", request.author(), request.grounds()));
  ASSIGN_OR_RETURN(storage::ImportStart start, ReadImportStart(request));
  start.replaces = request.replaced_import_id();
  return call.tracker->Write([&](Turn& turn) -> absl::Status {
    RETURN_IF_ERROR(
        CheckIsReplaceable(turn.journal().connection(), turn.corrections(), start.replaces));
    ASSIGN_OR_RETURN(const Revision id, turn.Append(call.caller, start));
    response.set_id(id);
    return absl::OkStatus();
  });
}

absl::Status FinishImport(const Call& call, const v1::FinishImportRequest& request,
                          v1::FinishImportResponse& response) {
  ASSIGN_OR_RETURN(const storage::ImportEnd end, ReadImportEnd(request));
  std::optional<StartEntry> unfinished_replacement;
  const auto finish_and_describe = [&](Turn& turn) -> absl::Status {
    storage::Connection& connection = turn.journal().connection();
    ASSIGN_OR_RETURN(const StartEntry start, FindImport(connection, request.id()));
    RETURN_IF_ERROR(CheckIsOpener(call, start));
    ASSIGN_OR_RETURN(std::optional<EndEntry> ended, FindImportEnd(connection, request.id()));
    if (!ended && start.content.replaces != 0) {
      unfinished_replacement = start;
      return absl::OkStatus();
    }
    if (!ended) {
      RETURN_IF_ERROR(CheckNotWithdrawn(turn.corrections(), request.id()));
      RETURN_IF_ERROR(turn.Append(call.caller, end).status());
      ended = EndEntry{.content = end};
    }
    ToWire(start, ended, turn.corrections(), *response.mutable_finished());
    return absl::OkStatus();
  };
  RETURN_IF_ERROR(call.tracker->Write(finish_and_describe));
  if (!unfinished_replacement) return absl::OkStatus();
  RETURN_IF_ERROR(
      FinishReplacement(call, *unfinished_replacement, end, *response.mutable_warnings()));
  return call.tracker->Write(finish_and_describe);
}

absl::Status PreviewImport(const Call& call, const v1::PreviewImportRequest& request,
                           v1::PreviewImportResponse& response) {
  RETURN_IF_ERROR(CheckItemCount("events", request.events_size(), kMaxPreviewedEvents));
  std::optional<Period> uptime_period;
  if (request.has_uptime_period()) {
    ASSIGN_OR_RETURN(uptime_period, FromWire("uptime_period", request.uptime_period()));
  }
  ASSIGN_OR_RETURN(const CorrectionBasis basis, ReadCorrectionBasis(call));
  const Snapshot& snapshot = basis.snapshot;
  std::vector<storage::Record::Content> records;
  if (request.replaced_import_id() != 0) {
    RETURN_IF_ERROR(
        CheckIsReplaceable(*snapshot.connection, basis.corrections, request.replaced_import_id()));
    ASSIGN_OR_RETURN(CorrectionPlan plan,
                     PlanImportRetraction(call, basis, request.replaced_import_id(), 0, "", ""));
    records.push_back(std::move(plan.record));
  }
  storage::EventBatch batch = AdmitForPreview(call, snapshot, request);
  e10::NameMap<bool> named;
  for (const e10::Event& event : batch.events) named[event.entity] = true;
  records.emplace_back(std::move(batch));
  ASSIGN_OR_RETURN(const auto after,
                   storage::ScratchHistories::After(*snapshot.connection, snapshot.catalog,
                                                    snapshot.revision, std::move(records)));

  const e10::Catalog& catalog = *after->catalog();
  std::set<e10::ToolId> tools;
  if (request.other_tools()) tools = after->touched_tools();
  for (const std::string& name : request.previewed_tools()) {
    if (const auto address = catalog.FindAddress(name)) tools.erase(address->home.tool);
  }
  for (const auto& [name, yes] : named) {
    if (const auto address = catalog.FindAddress(name)) tools.insert(address->home.tool);
  }
  return MeasureEffect(call, snapshot, *after, tools, uptime_period, *response.mutable_effect());
}

absl::Status ListImports(const Call& call, const v1::ListImportsRequest& request,
                         v1::ListImportsResponse& response) {
  ASSIGN_OR_RETURN(const PageRequest page, PageOf(request));
  ASSIGN_OR_RETURN(const Snapshot snapshot, call.tracker->Read());
  storage::Connection& connection = *snapshot.connection;
  ASSIGN_OR_RETURN(const storage::Corrections corrections,
                   storage::Corrections::Load(connection, snapshot.revision));
  response.set_revision(snapshot.revision);
  const storage::KeyedRecords<storage::ImportStart> starts(connection);
  size_t bytes = 0;
  for (Revision last = page.token.name.empty() ? snapshot.revision
                                               : std::min(snapshot.revision, page.token.number);
       ;) {
    ASSIGN_OR_RETURN(const std::vector<StartEntry> next, starts.DownFrom(last, 1));
    if (next.empty()) return absl::OkStatus();
    const StartEntry& start = next.front();
    if (std::cmp_equal(response.imports_size(), page.size) || bytes >= kMaxPageBytes) {
      response.set_next_page_token(PageToken{"import", start.revision}.Encode());
      return absl::OkStatus();
    }
    ASSIGN_OR_RETURN(std::optional<EndEntry> end, FindImportEnd(connection, start.revision));
    if (end && end->revision > snapshot.revision) end.reset();
    v1::Import& listed = *response.add_imports();
    ToWire(start, end, corrections, listed);
    bytes += listed.ByteSizeLong();
    last = start.revision - 1;
  }
}

absl::StatusOr<bool> CheckImportIsOpen(const Call& call, Revision id, Turn& turn) {
  storage::Connection& connection = turn.journal().connection();
  ASSIGN_OR_RETURN(const StartEntry start, FindImport(connection, id));
  RETURN_IF_ERROR(CheckIsOpener(call, start));
  RETURN_IF_ERROR(CheckNotWithdrawn(turn.corrections(), id));
  ASSIGN_OR_RETURN(const std::optional<EndEntry> end, FindImportEnd(connection, id));
  if (!end) return start.content.replaces != 0;
  return absl::FailedPreconditionError(absl::StrCat("import ", id, " is finished; start another"));
}

absl::StatusOr<CorrectionPlan> PlanImportRetraction(const Call& call, const CorrectionBasis& basis,
                                                    Revision id, Revision replacement,
                                                    const std::string& author,
                                                    const std::string& grounds) {
  const Snapshot& snapshot = basis.snapshot;
  ASSIGN_OR_RETURN(const StartEntry start, FindImport(*snapshot.connection, id));
  RETURN_IF_ERROR(CheckNotWithdrawn(basis.corrections, id));
  const auto builder = std::make_shared<storage::RetractionBuilder>(
      storage::Selection{.import_id = id}, replacement, snapshot.catalog->aliases());
  RETURN_IF_ERROR(
      builder->ReadUpTo(storage::Journal(*snapshot.connection), snapshot.revision, call.cancelled));
  // The import may still be running, and none of its batches may be left in force.
  const auto bring_up_to_date = [=](Turn& turn) -> absl::StatusOr<storage::Record::Content> {
    RETURN_IF_ERROR(
        builder->ReadUpTo(turn.journal(), turn.next_revision() - 1, [] { return false; }));
    return builder->Build(author, grounds);
  };
  CorrectionPlan plan = {.record = builder->Build(author, grounds),
                         .bring_up_to_date = bring_up_to_date};
  if (replacement == 0 && basis.corrections.ReplacementBy(id) != nullptr) {
    AddWarning(v1::Warning::KIND_DOUBTFUL_CORRECTION,
               absl::StrCat("import ", start.content.replaces, ", which import ", id,
                            " replaced, stays withdrawn; to bring it back, revoke ", id),
               plan.warnings);
  }
  if (const auto name = replacement == 0 ? std::nullopt : builder->FindUnrelatedName()) {
    AddWarning(v1::Warning::KIND_DOUBTFUL_CORRECTION,
               absl::StrCat("import ", replacement, " has nothing for any tool of import ", id,
                            ", whose events for ", Quote(*name),
                            " and any others are now withdrawn; if that was the wrong id, revoke ",
                            replacement),
               plan.warnings);
  }
  return plan;
}

}  // namespace fabtrack::server

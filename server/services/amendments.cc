#include "server/services/amendments.h"

#include <spdlog/spdlog.h>

#include <algorithm>
#include <set>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "server/services/as_of.h"
#include "server/services/effect.h"
#include "server/services/paging.h"
#include "server/tracker/request_key.h"
#include "server/wire/admission.h"
#include "server/wire/correction.h"
#include "server/wire/fingerprint.h"
#include "storage/keyed_records.h"
#include "storage/queries.h"

namespace fabtrack::server {
namespace {

using AmendmentEntry = storage::Entry<storage::Amendment>;
using RevocationEntry = storage::Entry<storage::Revocation>;

constexpr size_t kMaxRecordsPerPage = 100;
constexpr size_t kMaxOriginalStays = 100;
constexpr size_t kMaxOriginalBytes = size_t{512} << 10;

absl::StatusOr<storage::Amendment> ReadAmendment(const v1::Amendment& wire, Micros now) {
  storage::Amendment amendment = {
      .entity = wire.entity(), .author = wire.author(), .grounds = wire.grounds()};
  ASSIGN_OR_RETURN(amendment.period, FromWire("amendment.period", wire.period()));
  if (amendment.period.to > now) {
    return absl::InvalidArgumentError(
        absl::StrCat("amendment.period.to: an amendment needs an end, no later than now (",
                     FormatTime(now), ")"));
  }
  if (!wire.state().empty()) {
    amendment.code = e10::ParseState(wire.state());
    if (!amendment.code) {
      return absl::InvalidArgumentError(UnknownState("amendment.state", wire.state()));
    }
  }
  if (wire.has_reason()) {
    RETURN_IF_ERROR(At("amendment.reason", CheckText(wire.reason(), kMaxReasonBytes)));
    amendment.reason = wire.reason();
  }
  if (!amendment.code && !amendment.reason) {
    return absl::InvalidArgumentError("amendment.state: give a state, a reason or both");
  }
  RETURN_IF_ERROR(CheckSignature("amendment.", wire.author(), wire.grounds()));
  return amendment;
}

// An amendment that mapping would ignore is refused, so that nobody believes it to have worked.
absl::Status CheckDisposition(const Snapshot& snapshot, e10::EntityId entity,
                              const storage::Amendment& amendment) {
  const e10::Tool& tool = snapshot.catalog->tool(entity.tool);
  if (const Micros retired = tool.RetiredAt(entity.part); retired <= amendment.period.from) {
    return absl::FailedPreconditionError(absl::StrCat("amendment.period: ", amendment.entity,
                                                      " is retired from ", FormatTime(retired)));
  }
  bool derived = false;
  for (const e10::Layout* layout : tool.LayoutsDuring(amendment.period)) {
    derived = derived || e10::IsDerived(layout->RoleOf(entity.part));
  }
  if (!derived) return absl::OkStatus();

  const std::string rule = absl::StrCat("the basic state of ", amendment.entity,
                                        " is derived, and only the substate of its downtime can be "
                                        "amended; otherwise amend a module");
  if (amendment.code && !e10::IsDown(amendment.code->basic)) {
    return absl::InvalidArgumentError("amendment.state: " + rule);
  }
  ASSIGN_OR_RETURN(const e10::ToolTotals totals,
                   storage::ReadTotals(*snapshot.connection, tool, amendment.period));
  const e10::Totals& own = totals[entity.part];
  const Micros amendable =
      amendment.code ? own.TimeIn(amendment.code->basic)
                     : own.TimeIn(e10::BasicState::kSdt) + own.TimeIn(e10::BasicState::kUdt);
  if (amendable > 0 || own == e10::Totals()) return absl::OkStatus();  // Events may yet come.
  return absl::FailedPreconditionError(absl::StrCat(
      "the period has no ", amendment.code ? e10::Abbreviation(amendment.code->basic) : "downtime",
      ": ", rule));
}

absl::StatusOr<std::optional<RevocationEntry>> FindRevocation(storage::Connection& connection,
                                                              Revision amendment) {
  return storage::KeyedRecords<storage::Revocation>(connection)
      .Latest(storage::NumberKey(amendment));
}

void DescribeAmendment(const AmendmentEntry& record, const std::optional<RevocationEntry>& revoked,
                       v1::Amendment& wire) {
  const auto& amendment = record.content;
  wire.set_id(record.revision);
  wire.set_entity(amendment.entity);
  *wire.mutable_period() = ToWire(amendment.period);
  if (amendment.code) {
    wire.set_state(amendment.code->tracked() ? e10::ToString(*amendment.code) : "UNTRACKED");
  }
  if (amendment.reason) wire.set_reason(*amendment.reason);
  wire.set_author(amendment.author);
  wire.set_grounds(amendment.grounds);
  *wire.mutable_create_time() = ToTimestamp(record.received);
  wire.set_caller(record.caller);
  if (!revoked) return;
  const auto& revocation = revoked->content;
  v1::Revocation& wire_revocation = *wire.mutable_revocation();
  wire_revocation.set_author(revocation.author);
  wire_revocation.set_grounds(revocation.grounds);
  *wire_revocation.mutable_create_time() = ToTimestamp(revoked->received);
  wire_revocation.set_caller(revoked->caller);
}

// Answers a repeated request with the amendment that it stored the first time.
absl::Status DescribeEarlier(storage::Connection& connection, const e10::Catalog& catalog,
                             Revision id, v1::Amendment& wire) {
  ASSIGN_OR_RETURN(const auto record, storage::KeyedRecords<storage::Amendment>(connection).At(id));
  if (!record) return storage::DamagedRecord(id);
  ASSIGN_OR_RETURN(const auto revoked, FindRevocation(connection, id));
  DescribeAmendment(*record, revoked, wire);
  if (const auto entity = FindEntity(catalog, record->content.entity); entity.ok()) {
    wire.set_entity(catalog.NameOf(*entity));
  }
  return absl::OkStatus();
}

absl::Status AddAuditRecord(const Snapshot& snapshot, const AmendmentEntry& record,
                            e10::EntityId entity, v1::AuditRecord& audit) {
  ASSIGN_OR_RETURN(auto revoked, FindRevocation(*snapshot.connection, record.revision));
  if (revoked && revoked->revision > snapshot.revision) revoked.reset();
  DescribeAmendment(record, revoked, *audit.mutable_amendment());
  const e10::Tool& tool = snapshot.catalog->tool(entity.tool);
  audit.mutable_amendment()->set_entity(tool.names[entity.part]);
  ASSIGN_OR_RETURN(storage::Connection* const histories, snapshot.HistoriesOf(tool));
  ASSIGN_OR_RETURN(const auto stays,
                   storage::ReadStays(*histories, tool, entity.part, record.content.period,
                                      kMaxOriginalStays + 1, storage::View::kOriginal));
  size_t bytes = 0;
  for (const storage::Stay& stay : stays) {
    if (std::cmp_equal(audit.original_size(), kMaxOriginalStays) || bytes >= kMaxOriginalBytes) {
      audit.set_original_truncated(true);
      break;
    }
    v1::StateInterval& original = *audit.add_original();
    ToWire(tool, entity.part, stay.period, stay.state, original);
    bytes += original.ByteSizeLong();
  }
  return absl::OkStatus();
}

// Returns the amendment that the request is about, if it can be revoked.
absl::StatusOr<AmendmentEntry> FindRevocable(storage::Connection& connection, Revision id) {
  ASSIGN_OR_RETURN(auto record, storage::KeyedRecords<storage::Amendment>(connection).At(id));
  if (!record) return absl::NotFoundError(absl::StrCat("there is no amendment ", id));
  ASSIGN_OR_RETURN(const auto earlier, FindRevocation(connection, id));
  if (!earlier) return *std::move(record);
  return absl::FailedPreconditionError(absl::StrCat("amendment ", id, " is already revoked"));
}

storage::Revocation RevocationOf(const AmendmentEntry& record,
                                 const v1::RevokeAmendmentRequest& request) {
  return {record.revision, record.content.entity, record.content.period.from, request.author(),
          request.grounds()};
}

absl::Status PreviewRevocation(const Call& call, const v1::RevokeAmendmentRequest& request,
                               v1::RevokeAmendmentResponse& response) {
  ASSIGN_OR_RETURN(const Snapshot snapshot, call.tracker->Read());
  ASSIGN_OR_RETURN(const AmendmentEntry record, FindRevocable(*snapshot.connection, request.id()));
  const storage::Revocation revocation = RevocationOf(record, request);
  DescribeAmendment(record, RevocationEntry{0, snapshot.now, revocation, call.caller},
                    *response.mutable_amendment());
  return MeasureEffect(call, snapshot, revocation, *response.mutable_effect());
}

}  // namespace

absl::Status CreateAmendment(const Call& call, const v1::CreateAmendmentRequest& request,
                             v1::CreateAmendmentResponse& response) {
  ASSIGN_OR_RETURN(const RequestKey key,
                   RequestKey::Make(call.caller, request.request_id(), FingerprintOf(request)));
  v1::Amendment& answer = *response.mutable_amendment();
  storage::Amendment amendment;
  std::string name_in_force;
  Epoch epoch = 0;
  {
    ASSIGN_OR_RETURN(const Snapshot snapshot, call.tracker->Read());
    // A repeat is answered even if the amendment would now be refused.
    ASSIGN_OR_RETURN(const auto earlier, key.FindEarlier(storage::Journal(*snapshot.connection)));
    if (earlier) return DescribeEarlier(*snapshot.connection, *snapshot.catalog, *earlier, answer);
    epoch = snapshot.epoch;
    ASSIGN_OR_RETURN(amendment, ReadAmendment(request.amendment(), snapshot.now));
    ASSIGN_OR_RETURN(const e10::EntityId entity, FindEntity(*snapshot.catalog, amendment.entity));
    name_in_force = snapshot.catalog->NameOf(entity);
    // An alias is kept as it was typed, so that the amendment follows it if it is revoked.
    if (e10::NameEqual()(amendment.entity, name_in_force)) amendment.entity = name_in_force;
    if (!request.allow_ignored()) RETURN_IF_ERROR(CheckDisposition(snapshot, entity, amendment));
  }
  const auto append = [&](Turn& turn) -> absl::Status {
    ASSIGN_OR_RETURN(const auto earlier, key.FindEarlier(turn.journal()));
    if (earlier)
      return DescribeEarlier(turn.journal().connection(), turn.catalog(), *earlier, answer);
    ASSIGN_OR_RETURN(const Revision id, turn.Append(call.caller, amendment));
    DescribeAmendment({id, turn.now(), amendment, call.caller}, std::nullopt, answer);
    answer.set_entity(name_in_force);
    turn.catalog().Place(amendment.entity);
    return key.Remember(id, turn);
  };
  RETURN_IF_ERROR(call.tracker->Write(append, epoch));
  spdlog::info("amendment {} of {} by {}", answer.id(), amendment.entity, Quote(amendment.author));
  return absl::OkStatus();
}

absl::Status RevokeAmendment(const Call& call, const v1::RevokeAmendmentRequest& request,
                             v1::RevokeAmendmentResponse& response) {
  RETURN_IF_ERROR(CheckSignatureOf(request));
  if (request.validate_only()) return PreviewRevocation(call, request, response);
  const Revision id = request.id();
  RETURN_IF_ERROR(call.tracker->Write([&](Turn& turn) -> absl::Status {
    ASSIGN_OR_RETURN(const AmendmentEntry record, FindRevocable(turn.journal().connection(), id));
    const storage::Revocation revocation = RevocationOf(record, request);
    ASSIGN_OR_RETURN(const Revision revision, turn.Append(call.caller, revocation));
    DescribeAmendment(record, RevocationEntry{revision, turn.now(), revocation, call.caller},
                      *response.mutable_amendment());
    return absl::OkStatus();
  }));
  spdlog::info("amendment {} revoked by {}", id, Quote(request.author()));
  return absl::OkStatus();
}

absl::Status ListAmendments(const Call& call, const v1::ListAmendmentsRequest& request,
                            v1::ListAmendmentsResponse& response) {
  ASSIGN_OR_RETURN(const PageRequest page, PageOf(request, kMaxRecordsPerPage));
  RETURN_IF_ERROR(CheckEntityCount(request.entities()));
  ASSIGN_OR_RETURN(const Snapshot snapshot, ReadSnapshot(call, request, request.entities()));
  ASSIGN_OR_RETURN(const storage::Corrections corrections,
                   storage::Corrections::Load(*snapshot.connection, snapshot.revision));
  response.set_revision(snapshot.revision);
  std::set<e10::EntityId> wanted;
  for (const std::string& name : request.entities()) {
    ASSIGN_OR_RETURN(const e10::EntityId entity, FindEntity(*snapshot.catalog, name));
    wanted.insert(entity);
  }

  const storage::KeyedRecords<storage::Amendment> amendments(*snapshot.connection);
  size_t bytes = 0;
  for (Revision known = std::max<Revision>(page.token.number, 1) - 1;;) {
    ASSIGN_OR_RETURN(const auto next, amendments.After(known, 1));
    if (next.empty() || next.front().revision > snapshot.revision) return absl::OkStatus();
    const AmendmentEntry& record = next.front();
    known = record.revision;
    const std::string& name = record.content.entity;
    const storage::ItemFacts facts = {
        .revision = known, .time = record.content.period.from, .is_amendment = true};
    if (storage::IsWithdrawn(facts, corrections.RetractionsOf(name))) continue;  // By a removal.
    ASSIGN_OR_RETURN(const e10::EntityId entity, FindHome(*snapshot.catalog, name));
    if (!wanted.empty() && !wanted.contains(entity)) continue;
    if (std::cmp_equal(response.records_size(), page.size) || bytes >= kMaxPageBytes) {
      response.set_next_page_token(PageToken{name, record.revision}.Encode());
      return absl::OkStatus();
    }
    v1::AuditRecord& audit = *response.add_records();
    RETURN_IF_ERROR(AddAuditRecord(snapshot, record, entity, audit));
    bytes += audit.ByteSizeLong();
  }
}

}  // namespace fabtrack::server

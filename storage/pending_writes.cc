#include "storage/pending_writes.h"

#include "core/base/status_macros.h"

namespace fabtrack::storage {
namespace {

constexpr size_t kCommitBytes = size_t{512} << 10;
constexpr size_t kSpillBytes = size_t{32} << 20;

}  // namespace

PendingWrites::~PendingWrites() {
  if (lock_.owns_lock()) connection_->Rollback();
}

absl::Status PendingWrites::SpillIfHuge() {
  return bytes_ < kSpillBytes ? absl::OkStatus() : Spill();
}

absl::Status PendingWrites::CommitIfDue() {
  return bytes_ < kCommitBytes && !lock_.owns_lock() ? absl::OkStatus() : Commit();
}

absl::Status PendingWrites::Commit() {
  RETURN_IF_ERROR(Spill());
  RETURN_IF_ERROR(connection_->Run("COMMIT"));
  lock_.unlock();
  return absl::OkStatus();
}

void PendingWrites::AddValue(Value value) {
  bytes_ += sizeof(Value);
  if (const auto* text = std::get_if<std::string>(&value)) bytes_ += text->size();
  if (const auto* blob = std::get_if<Blob>(&value)) bytes_ += blob->bytes.size();
  values_.push_back(std::move(value));
}

absl::Status PendingWrites::Spill() {
  if (!lock_.owns_lock()) {
    lock_.lock();
    RETURN_IF_ERROR(connection_->Run("BEGIN IMMEDIATE"));
  }
  absl::Span<const Value> values = values_;
  for (const Statement& statement : statements_) {
    RETURN_IF_ERROR(connection_->Run(statement.sql, values.first(statement.parameter_count)));
    values.remove_prefix(statement.parameter_count);
  }
  statements_.clear();
  values_.clear();
  bytes_ = 0;
  return absl::OkStatus();
}

}  // namespace fabtrack::storage

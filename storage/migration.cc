#include "storage/migration.h"

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"

namespace fabtrack::storage {

absl::Status Migrate(Connection& connection, absl::Span<const Migration> steps) {
  ASSIGN_OR_RETURN(const auto stored, connection.Integer("PRAGMA user_version"));
  const int64_t found = stored.value_or(0);
  const int64_t latest = std::ssize(steps) + 1;
  if (found == latest) return absl::OkStatus();
  if (found > latest) {
    return absl::FailedPreconditionError(absl::StrCat("it has format ", found,
                                                      " and this fabtrack knows only up to ",
                                                      latest, "; use a newer one"));
  }
  if (found < 1) return absl::DataLossError("its header is damaged; restore it from a backup");

  return At(absl::StrCat("migrating from format ", found, " to ", latest),
            connection.Transact([&]() -> absl::Status {
              for (const Migration step : steps.subspan(found - 1))
                RETURN_IF_ERROR(step(connection));
              return connection.Execute(absl::StrCat("PRAGMA user_version = ", latest));
            }));
}

}  // namespace fabtrack::storage

#include "storage/migration.h"

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "storage/migration_from_1.h"
#include "storage/schema.h"

namespace fabtrack::storage {

absl::Status Migrate(Connection& connection, const UpgradeLog& log,
                     absl::FunctionRef<absl::Status()> check) {
  ASSIGN_OR_RETURN(const auto stored, connection.Integer("PRAGMA user_version"));
  const int64_t found = stored.value_or(0);
  if (found == kFormatVersion) return check();
  if (found > kFormatVersion) {
    return absl::FailedPreconditionError(absl::StrCat("it has format ", found,
                                                      " and this fabtrack knows only up to ",
                                                      kFormatVersion, "; use a newer one"));
  }
  if (found < 1) return absl::DataLossError("its header is damaged; restore it from a backup");

  const std::string upgrading =
      absl::StrCat("upgrading from format ", found, " to ", kFormatVersion);
  log(upgrading + "; it is safe to interrupt");
  RETURN_IF_ERROR(connection.Execute("PRAGMA synchronous = FULL; PRAGMA secure_delete = OFF"));
  RETURN_IF_ERROR(
      At(upgrading + " failed and changed nothing", connection.Transact([&]() -> absl::Status {
        RETURN_IF_ERROR(MigrateFromFormat1(
            connection, [&](const std::string& news) { log(upgrading + ": " + news); }));
        RETURN_IF_ERROR(check());
        return connection.Execute(absl::StrCat("PRAGMA user_version = ", kFormatVersion));
      })));
  log(absl::StrCat("upgraded to format ", kFormatVersion, ", which earlier releases cannot open"));
  return absl::OkStatus();
}

}  // namespace fabtrack::storage

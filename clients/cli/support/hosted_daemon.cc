#include "clients/cli/support/hosted_daemon.h"

#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <memory>
#include <string>
#include <system_error>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/daemon.h"
#include "spdlog/spdlog.h"

namespace fabtrack::cli {
namespace {

struct Host {
  ~Host() {
    channel.reset();
    daemon.reset();
    std::error_code ignored;
    if (!scratch_folder.empty()) std::filesystem::remove_all(scratch_folder, ignored);
  }

  std::string scratch_folder;
  std::unique_ptr<server::Daemon> daemon;
  std::shared_ptr<grpc::Channel> channel;
};

absl::StatusOr<std::string> MakeScratchFolder() {
  std::error_code error;
  std::string path = std::filesystem::temp_directory_path(error) / "fabtrack-XXXXXX";
  if (!error && mkdtemp(path.data()) != nullptr) return path;
  if (!error) error.assign(errno, std::generic_category());
  return absl::FailedPreconditionError(
      absl::StrCat("cannot make a temporary folder: ", error.message(), "; check TMPDIR"));
}

}  // namespace

absl::StatusOr<Client> HostDaemon(const std::string& database, IfMissing if_missing,
                                  const std::function<void(const std::string&)>& tell) {
  // Whatever a user needs to know comes back through the API.
  spdlog::set_level(spdlog::level::off);

  const auto host = std::make_shared<Host>();
  server::DaemonOptions options{.database_path = database,
                                .create_database = if_missing == IfMissing::kCreate,
                                .background = false,
                                .upgrade_log = tell};
  std::error_code error;
  if (if_missing == IfMissing::kActAsEmpty && !std::filesystem::exists(database, error) && !error) {
    ASSIGN_OR_RETURN(host->scratch_folder, MakeScratchFolder());
    options.database_path = host->scratch_folder + "/empty.db";
    options.create_database = true;
  }
  ASSIGN_OR_RETURN(host->daemon, server::Daemon::Start(options));
  host->channel = host->daemon->InProcessChannel();
  // This pointer is to the channel, but owns the whole host.
  return Client(std::shared_ptr<grpc::Channel>(host, host->channel.get()));
}

}  // namespace fabtrack::cli

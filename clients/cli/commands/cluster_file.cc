#include "clients/cli/commands/cluster_file.h"

#include <filesystem>
#include <string>
#include <system_error>

#include "absl/strings/str_cat.h"
#include "clients/cli/output/csv.h"
#include "clients/cli/output/json.h"
#include "clients/cli/support/text.h"
#include "core/base/status_macros.h"
#include "fabtrack/v1/cluster.pb.h"
#include "fabtrack/v1/config.pb.h"
#include "proto/yaml/reader.h"
#include "server/base/settings.h"
#include "server/cluster/etcd_client.h"
#include "server/cluster/formation.h"
#include "spdlog/spdlog.h"

namespace fabtrack::cli {
namespace {

Parameter NodeConfigParameter() {
  return {.name = "--config",
          .value_name = "FILE",
          .help = "The settings of a node's fabtrackd, which say how to reach etcd",
          .required = true};
}

// Reads --config as fabtrackd would. The result has a `cluster`.
absl::StatusOr<server::DaemonOptions> ReadNodeConfig(const Arguments& arguments) {
  if (arguments.Has("--server")) return UsageError("this command calls no daemon; drop --server");
  v1::DaemonConfig config;
  ASSIGN_OR_RETURN(const YamlSource source, ReadYamlFile(arguments.Get("--config"), config));
  if (!config.has_cluster()) {
    return absl::InvalidArgumentError(absl::StrCat(
        source.file_name, " has no `cluster:`; add it, with `name`, `node` and `etcd`"));
  }
  if (arguments.Has("--db")) config.set_db(arguments.Get("--db"));
  if (arguments.Has("--allow-insecure")) config.set_allow_insecure(true);
  // etcd's client would log to standard output, and its errors say all that a user needs.
  spdlog::set_level(spdlog::level::off);
  absl::StatusOr<server::DaemonOptions> options = server::ToOptions(config);
  RETURN_IF_ERROR(source.Locate(options.status()));
  return options;
}

// A mistyped name must not pass for a file with no history.
absl::Status DemandDatabaseFile(const std::string& path) {
  if (std::error_code ignored; std::filesystem::exists(path, ignored)) return absl::OkStatus();
  return absl::NotFoundError(absl::StrCat("there is no database at ", path));
}

// `sentence` is the result as a table's reader gets it.
absl::Status WriteFileStanding(const server::FileStanding& standing, const std::string& sentence,
                               const Context& context) {
  v1::GetClusterResponse cluster;
  if (standing.cluster) cluster.set_name(standing.cluster->name);
  cluster.set_revision(standing.last);
  switch (context.format()) {
    case Format::kJson:
      return WriteJson(context.out(), cluster);
    case Format::kCsv:
      WriteCsvRow(context.out(), {"name", "revision"});
      WriteCsvRow(context.out(), {cluster.name(), cluster.revision()});
      break;
    case Format::kTable:
      context.out() << Printable(sentence) << '\n';
      break;
  }
  return absl::OkStatus();
}

absl::Status InitClusterFromFile(const Arguments& arguments, Context& context) {
  ASSIGN_OR_RETURN(const server::DaemonOptions options, ReadNodeConfig(arguments));
  const std::string& path = options.database_path;
  RETURN_IF_ERROR(DemandDatabaseFile(path));
  server::EtcdClient etcd(options.cluster->etcd, options.cluster->etcd_tls);
  RETURN_IF_ERROR(etcd.CheckMembersAgree());
  const absl::StatusOr<server::FileStanding> standing =
      server::InitCluster(etcd, options.cluster->name, path, arguments.Has("--replace"));
  if (absl::IsAlreadyExists(standing.status())) {
    return absl::AlreadyExistsError(
        absl::StrCat(standing.status().message(),
                     "; if its nodes have all that this file has, join it by starting the daemon "
                     "with no file. To discard it and start from this file, give --replace"));
  }
  RETURN_IF_ERROR(standing.status());
  return WriteFileStanding(
      *standing,
      absl::StrCat("Cluster ", options.cluster->name, " starts from ", path, " at revision ",
                   standing->last, ". Start this node, and then the others with no file."),
      context);
}

absl::Status DetachFromCluster(const Arguments& arguments, Context& context) {
  if (!arguments.Has("--db")) return UsageError("give --db, the file of a node that is stopped");
  const std::string path = arguments.Get("--db");
  RETURN_IF_ERROR(DemandDatabaseFile(path));
  ASSIGN_OR_RETURN(const server::FileStanding standing, server::DetachFile(path));
  return WriteFileStanding(
      standing,
      absl::StrCat(path, " has left cluster ", standing.cluster->name, " at revision ",
                   standing.last,
                   ". Later revisions, if the cluster had any, are only in the other files. Start "
                   "its daemon with no `cluster:` setting."),
      context);
}

absl::Status ForgetClusterNode(const Arguments& arguments, Context& context) {
  ASSIGN_OR_RETURN(const server::DaemonOptions options, ReadNodeConfig(arguments));
  server::EtcdClient etcd(options.cluster->etcd, options.cluster->etcd_tls);
  v1::ClusterNode node;
  node.set_name(arguments.Get("NODE"));
  RETURN_IF_ERROR(server::ForgetNode(etcd, options.cluster->name, node.name()));
  switch (context.format()) {
    case Format::kJson:
      return WriteJson(context.out(), node);
    case Format::kCsv:
      WriteCsvRow(context.out(), {"name"});
      WriteCsvRow(context.out(), {node.name()});
      break;
    case Format::kTable:
      context.out() << "The cluster has forgotten node " << Printable(node.name()) << ".\n";
      break;
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status ShowClusterOfFile(const Arguments& arguments, Context& context) {
  const std::string path = arguments.Get("--db");
  RETURN_IF_ERROR(DemandDatabaseFile(path));
  const auto tell = [&](const std::string& line) { context.err() << Printable(line) << '\n'; };
  ASSIGN_OR_RETURN(const server::FileStanding standing, server::InspectFile(path, tell));
  const std::string owner = standing.cluster ? "cluster " + standing.cluster->name : "no cluster";
  return WriteFileStanding(
      standing,
      absl::StrCat(path, " belongs to ", owner, ", and ends at revision ", standing.last, "."),
      context);
}

Command ClusterInitCommand() {
  return {
      .name = "init",
      .summary = "Make a cluster from the file of a stopped daemon, also after etcd is lost",
      .example = "fabtrack cluster init --config /etc/fabtrack/fabtrackd.yaml",
      .parameters = {NodeConfigParameter(),
                     {.name = "--replace",
                      .help =
                          "Discard what etcd holds of a cluster of that name, even acked writes"}},
      .run = InitClusterFromFile,
  };
}

Command ClusterDetachCommand() {
  return {
      .name = "detach",
      .summary = "Take a stopped node's file, or a backup, out of its cluster",
      .example = "fabtrack cluster detach --db /var/lib/fabtrack/fab.db",
      .run = DetachFromCluster,
  };
}

Command ClusterForgetCommand() {
  return {
      .name = "forget",
      .summary = "Have the cluster stop waiting for a node that is gone for good",
      .example = "fabtrack cluster forget c --config /etc/fabtrack/fabtrackd.yaml",
      .parameters = {{.name = "NODE", .help = "The node's name", .required = true},
                     NodeConfigParameter()},
      .run = ForgetClusterNode,
  };
}

}  // namespace fabtrack::cli

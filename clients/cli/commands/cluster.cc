#include <array>
#include <string>

#include "clients/cli/commands/cluster_file.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/output/cluster_status.h"
#include "clients/cli/output/emit.h"
#include "clients/cli/support/old_daemon.h"
#include "clients/cli/support/text.h"
#include "core/base/status_macros.h"
#include "fabtrack/v1/cluster.pb.h"

namespace fabtrack::cli {
namespace {

absl::StatusOr<v1::GetClusterResponse> AskForCluster(const Client& client) {
  auto cluster = client.Call<v1::GetClusterResponse>(v1::GetClusterRequest());
  RETURN_IF_ERROR(ExplainOldDaemon(cluster.status()));
  return cluster;
}

absl::Status ShowCluster(const Arguments& arguments, Context& context) {
  if (arguments.Has("--db")) return ShowClusterOfFile(arguments, context);
  ASSIGN_OR_RETURN(const Client client, context.Connect());
  ASSIGN_OR_RETURN(const v1::GetClusterResponse cluster, AskForCluster(client));
  RETURN_IF_ERROR(Emit(context, cluster, cluster.nodes(),
                       [&] { WriteClusterStatus(cluster, context.out(), context.colour()); }));
  WarnOf(ClusterWarnings(cluster), context);
  return CheckClusterTakesWrites(cluster);
}

absl::Status ResignClusterLeader(const Arguments& arguments, Context& context) {
  if (context.hosts_services()) return UsageError("resign needs a running cluster; give --server");
  ASSIGN_OR_RETURN(const Client client, context.Connect());
  ASSIGN_OR_RETURN(const v1::GetClusterResponse cluster, AskForCluster(client));
  // With the leader named, a call that is repeated cannot depose its successor too.
  v1::ResignLeaderRequest request;
  request.set_node(arguments.Get("NODE", cluster.leader()));
  if (request.node().empty() && !cluster.name().empty()) {
    return absl::FailedPreconditionError("no node leads just now");
  }
  ASSIGN_OR_RETURN(const auto response, client.Call<v1::ResignLeaderResponse>(request));
  return Emit(context, response, std::array{response}, [&] {
    if (response.node().empty()) {
      context.out() << "Node " << Printable(request.node())
                    << (request.node() == cluster.leader() ? " no longer leads.\n"
                                                           : " is not the leader.\n");
    } else {
      context.out() << "Node " << Printable(response.node()) << " has resigned.\n";
    }
  });
}

}  // namespace

Command ClusterCommand() {
  return {
      .name = "cluster",
      .summary = "Show, form and service a cluster of daemons",
      .example = "fabtrack --server fab-a:7410,fab-b:7410,fab-c:7410 cluster status",
      .subcommands =
          {
              {.name = "status",
               .summary = "Show the nodes and their leader; exit with 1 if writes are refused",
               .example = "fabtrack cluster status\nfabtrack cluster status --db fab.db",
               .run = ShowCluster},
              ClusterInitCommand(),
              ClusterDetachCommand(),
              {.name = "resign",
               .summary = "Have the leader give way to another node",
               .example = "fabtrack cluster resign a",
               .parameters = {{.name = "NODE", .help = "Do so only if this node is the leader"}},
               .run = ResignClusterLeader},
              ClusterForgetCommand(),
          },
  };
}

}  // namespace fabtrack::cli

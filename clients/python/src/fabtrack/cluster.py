"""The nodes of a cluster, as rows like those of rows.py."""

from fabtrack.client import Client
from fabtrack.enums import enum_name
from fabtrack.rows import Row
from fabtrack.v1.cluster_pb2 import GetClusterRequest, GetClusterResponse


def cluster_nodes(client: Client, *, timeout: float | None = None) -> list[Row]:
    """A row for each node, and none for a single daemon.

    `lag` is the number of revisions that a node lacks. Where `quorum` is False, the rows are only
    what the node that answered last knew.
    """
    cluster = client.call(GetClusterRequest(), GetClusterResponse, timeout=timeout)
    return [
        {
            "node": node.name,
            "address": node.address,
            "role": enum_name(node, "role", "ROLE_"),
            "revision": node.revision,
            "lag": max(0, cluster.revision - node.revision),
            "version": node.version,
            "stalled": node.stalled,
            "format": node.format,
            "quorum": cluster.quorum,
        }
        for node in cluster.nodes
    ]

"""The client of fabtrackd. The API's generated messages and stubs are in fabtrack.v1."""

from fabtrack.client import Client
from fabtrack.credentials import Credentials
from fabtrack.errors import DataWarning, Error, Item, Refusal, RefusedError, RpcError, UnsentError
from fabtrack.items import event, reading, wip_level
from fabtrack.rows import Row, failures, history, reports
from fabtrack.sender import Sender
from fabtrack.times import period

__all__ = [
    "Client",
    "Credentials",
    "DataWarning",
    "Error",
    "Item",
    "Refusal",
    "RefusedError",
    "Row",
    "RpcError",
    "Sender",
    "UnsentError",
    "event",
    "failures",
    "history",
    "period",
    "reading",
    "reports",
    "wip_level",
]

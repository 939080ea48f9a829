"""Undoes mistakes. Each function needs the role `plan`, and revoke() takes any of them back.

`why` is required, except in a dry run, and `author` is the login name by default. A dry run stores
nothing, and gives the effect that the call would have. A refusal is an RpcError.
"""

import getpass
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import grpc

from fabtrack.client import Client
from fabtrack.doubts import warn_of
from fabtrack.effect import Effect, read_effect
from fabtrack.errors import RpcError
from fabtrack.fields import names, open_period
from fabtrack.times import to_timestamp
from fabtrack.v1 import correction_pb2, history_pb2


@dataclass(frozen=True)
class Outcome:
    """A correction that was made or, in a dry run, would be."""

    id: int | None  # For revoke(). None in a dry run.
    description: str  # Such as "renames E11 to E1".
    effect: Effect | None  # Only in a dry run.


def retract(
    client: Client,
    *,
    import_id: int | None = None,
    source: str = "",
    revisions: tuple[int, int] | None = None,
    entities: str | Iterable[str] = (),
    start: datetime | None = None,
    end: datetime | None = None,
    why: str = "",
    author: str | None = None,
    dry_run: bool = False,
    timeout: float | None = None,
) -> Outcome:
    """Withdraws an import, or else the batches of a source, of some revisions, or of both.

    `revisions` is the first and the last. `entities` and the period narrow all but an import.
    """
    selection = correction_pb2.Selection(
        import_id=import_id or 0,
        source=source,
        entities=names(entities),
        period=open_period(start, end),
    )
    if revisions is not None:
        selection.revisions.first, selection.revisions.last = revisions
    request = correction_pb2.RetractRequest(selection=selection)
    _sign(request, why, author, dry_run)
    response = client.call(request, correction_pb2.RetractResponse, timeout=timeout)
    warn_of(response.warnings)
    return _outcome(response)


def rename_entity(
    client: Client,
    entity: str,
    new_name: str,
    *,
    why: str = "",
    author: str | None = None,
    dry_run: bool = False,
    timeout: float | None = None,
) -> Outcome:
    """Gives an entity an unused name. The old one stays an alias."""
    request = correction_pb2.RenameEntityRequest(entity=entity, new_name=new_name)
    _sign(request, why, author, dry_run)
    response = client.call(request, correction_pb2.RenameEntityResponse, timeout=timeout)
    warn_of(response.warnings)
    return _outcome(response)


def merge_entity(
    client: Client,
    stray: str,
    into: str,
    *,
    why: str = "",
    author: str | None = None,
    dry_run: bool = False,
    timeout: float | None = None,
) -> Outcome:
    """Counts the stray's events as the other entity's, and makes its name an alias."""
    request = correction_pb2.MergeEntityRequest(entity=stray, into=into)
    _sign(request, why, author, dry_run)
    response = client.call(request, correction_pb2.MergeEntityResponse, timeout=timeout)
    warn_of(response.warnings)
    return _outcome(response)


def remove_entity(
    client: Client,
    entity: str,
    *,
    why: str = "",
    author: str | None = None,
    dry_run: bool = False,
    timeout: float | None = None,
) -> Outcome:
    """Retracts all that is stored about an entity that no plant defines."""
    request = correction_pb2.RemoveEntityRequest(entity=entity)
    _sign(request, why, author, dry_run)
    response = client.call(request, correction_pb2.RemoveEntityResponse, timeout=timeout)
    warn_of(response.warnings)
    return _outcome(response)


def retire_entity(
    client: Client,
    entity: str,
    at: datetime,
    *,
    why: str = "",
    author: str | None = None,
    dry_run: bool = False,
    timeout: float | None = None,
) -> Outcome:
    """Makes an entity untracked from `at` on. Its past stays in reports."""
    request = correction_pb2.RetireEntityRequest(entity=entity, time=to_timestamp(at))
    _sign(request, why, author, dry_run)
    response = client.call(request, correction_pb2.RetireEntityResponse, timeout=timeout)
    warn_of(response.warnings)
    return _outcome(response)


def revoke(
    client: Client,
    id: int,
    *,
    why: str = "",
    author: str | None = None,
    dry_run: bool = False,
    timeout: float | None = None,
) -> Outcome:
    """Takes back a correction, an amendment or an import, which share one count of ids."""
    amendment_request = history_pb2.RevokeAmendmentRequest(id=id)
    _sign(amendment_request, why, author, dry_run)
    request = correction_pb2.RevokeCorrectionRequest(id=id)
    _sign(request, why, author, dry_run)
    # The correction comes first, as a daemon from before dry runs would really revoke an amendment.
    try:
        response = client.call(request, correction_pb2.RevokeCorrectionResponse, timeout=timeout)
    except RpcError as refusal:
        if refusal.code != grpc.StatusCode.INVALID_ARGUMENT:
            raise
        try:
            revoked = client.call(
                amendment_request, history_pb2.RevokeAmendmentResponse, timeout=timeout
            )
        except RpcError as error:
            raise refusal if error.code == grpc.StatusCode.NOT_FOUND else error from None
        description = f"amends {revoked.amendment.entity}"
        if dry_run:
            return Outcome(None, description, read_effect(revoked.effect))
        return Outcome(id, description, None)
    warn_of(response.warnings)
    return _outcome(response)


def author_or_login(author: str | None) -> str:
    """Gives "" for a process with no login name. The daemon refuses that where it needs one."""
    try:
        return getpass.getuser() if author is None else author
    except (KeyError, OSError):
        return ""


def _sign(request: Any, why: str, author: str | None, dry_run: bool) -> None:
    request.author = author_or_login(author)
    request.grounds = why
    request.validate_only = dry_run


def _outcome(response: Any) -> Outcome:
    if response.HasField("effect"):
        return Outcome(None, response.correction.description, read_effect(response.effect))
    return Outcome(response.correction.id, response.correction.description, None)

"""The daemon's warnings as Python's."""

import warnings
from collections.abc import Iterable

from fabtrack.enums import enum_name
from fabtrack.errors import DataWarning
from fabtrack.v1 import common_pb2


def warn_of(doubts: Iterable[common_pb2.Warning]) -> None:
    """Issues one DataWarning of each kind, since a thousand tools may each have their own.

    Call it from a public function, and the warnings point at the line that called that.
    """
    by_kind: dict[str, list[str]] = {}
    for doubt in doubts:
        kind = enum_name(doubt, "kind", "KIND_") or "UNSPECIFIED"
        by_kind.setdefault(kind, []).append(doubt.message)
    for kind, messages in by_kind.items():
        first, *others = dict.fromkeys(messages)
        warnings.warn(DataWarning(kind, first, others), stacklevel=3)

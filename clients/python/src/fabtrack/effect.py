"""What a dry run foretells."""

from dataclasses import dataclass

from fabtrack.v1 import correction_pb2


@dataclass(frozen=True)
class Figures:
    """Failures and downtime over the whole history."""

    failures: int
    unscheduled_down_hours: float
    scheduled_down_hours: float


@dataclass(frozen=True)
class Effect:
    """The figures of the tools that a change touches, as they are and as they would be.

    `entities` has the same pair for each entity that would change, modules too, and at most 1,000.
    None stands for an entity that does not exist.

    `uptime_pct` is the operational uptime of those tools, before and after, from the first event of
    an import to its last. It has None for any other change, and where there is no operations time.
    """

    before: Figures
    after: Figures
    entities: dict[str, tuple[Figures | None, Figures | None]]
    uptime_pct: tuple[float | None, float | None] = (None, None)


def read_effect(wire: correction_pb2.Effect) -> Effect:
    entities = {
        each.entity: (
            _read_figures(each.before) if each.HasField("before") else None,
            _read_figures(each.after) if each.HasField("after") else None,
        )
        for each in wire.entities
    }
    uptime_pct = (_read_uptime(wire.before), _read_uptime(wire.after))
    return Effect(_read_figures(wire.before), _read_figures(wire.after), entities, uptime_pct)


def _read_uptime(wire: correction_pb2.Figures) -> float | None:
    return 100 * (wire.uptime_hours / wire.operations_hours) if wire.operations_hours else None


def _read_figures(wire: correction_pb2.Figures) -> Figures:
    return Figures(wire.failures, wire.unscheduled_down_hours, wire.scheduled_down_hours)

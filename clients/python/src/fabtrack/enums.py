"""The API's enums as short words."""

from typing import Any

from google.protobuf.message import Message


def enum_name(message: Message, field: str, prefix: str) -> str | None:
    """Gives None for the unspecified value, and the digits of one that a newer daemon added."""
    number = getattr(message, field)
    if number == 0:
        return None
    enum: Any = message.DESCRIPTOR.fields_by_name[field].enum_type
    value = enum.values_by_number.get(number)
    return str(number if value is None else value.name).removeprefix(prefix)

"""The names of the activities that orders and routings give. They follow from order and operation alone.

`SO-1001#20` is an operation, `SO-1001#20@Lathe_1` is that on one of several machines, and `SO-1001#20@set-up` is the
time for which it holds its setters. No formula ends like these, so they cannot be taken for another reference.
"""

import re
from typing import NamedTuple

SET_UP = "set-up"
"""In place of a machine. It is no identifier, so no resource has this name."""
RESERVED = "#@'\"()"
"""What an operation's number cannot contain."""
_NAME = re.compile(r"(.+)#([^#@'\"()]+)(?:@([\w-]+))?", re.DOTALL)


class OperationName(NamedTuple):
    order: str
    number: str
    part: str = ""
    """The name of a machine, or SET_UP."""

    def __str__(self) -> str:
        return f"{self.order}#{self.number}" + f"@{self.part}" * bool(self.part)

    @property
    def whole(self) -> str:
        """The name of the activity that stands for the operation."""
        return f"{self.order}#{self.number}"


def operation_named(name: object) -> OperationName | None:
    """None for any other reference to an activity."""
    if isinstance(name, str) and "#" in name and (found := _NAME.fullmatch(name)):
        return OperationName(found[1], found[2], found[3] or "")
    return None

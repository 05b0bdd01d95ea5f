"""Takes a Resources cell apart: `Crane, Fitter[2]`, and `Lathe 1 or Lathe 2` for a choice."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from planner.model.errors import BadValue

NO_RESOURCE = "(none)"
_JOINT = re.compile(
    r"\s*(?:\[(?P<amount>(?:[^][]|\[[^][]*\])*)\])?\s*(?P<joint>[,;\n]|(?<!\+)\+\s|(?<=\s)or\s|$)\s*", re.I
)


class Written(NamedTuple):
    """`amount` is what stands in the brackets."""

    label: str
    amount: str | None


def split_uses(text: str, labels: Iterable[str]) -> tuple[list[Written], list[list[Written]]]:
    """The resources that are always needed, and those of each option. `labels` are those that exist."""
    text, known = text.strip(), sorted(labels, key=len, reverse=True)
    items: list[list[list[Written]]] = [[[]]]
    while text:
        # A known name may itself hold a comma, a plus or the word "or".
        fitting = (each for each in known if text[: len(each)].casefold() == each.casefold())
        label = next((each for each in fitting if each and _JOINT.match(text, len(each))), None)
        joint = _JOINT.search(text, len(label or ""))
        assert joint is not None
        label = label or text[: joint.start()].strip()
        if not label or (label not in known and re.search(r"[][]|^or\s|\sor$", label)):
            raise BadValue("Type resources like this: Crane, Fitter[2], or for a choice: Lathe 1 or Lathe 2.")
        if label != NO_RESOURCE:
            items[-1][-1].append(Written(label, joint["amount"]))
        if (word := joint["joint"].strip().casefold()) == "or":
            items[-1].append([])
        elif word != "+":
            items.append([[]])
        text = text[joint.end() :]
    choices = [item for item in items if len(item) > 1]
    if len(choices) > 1:
        raise BadValue("An activity has one choice. Spell out the combinations: A + C or A + D or B + C.")
    return [use for item in items if len(item) == 1 for use in item[0]], choices[0] if choices else []

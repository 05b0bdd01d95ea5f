"""Tells the benchmark formats apart by their content."""

import re
from collections.abc import Callable

from planner.formats.benchmarks import projects, shops
from planner.formats.benchmarks.numbers import BadLine
from planner.formats.report import advised
from planner.model.errors import PlanError
from planner.model.project import Project

READERS: dict[str, Callable[[str], Project]] = {
    "jobshop": lambda text: (shops.read_taillard if _is_taillard(text) else shops.read_job_shop)(text),
    "taillard": shops.read_taillard,
    "fjsp": shops.read_flexible_job_shop,
    "psplib": projects.read_psplib,
    "patterson": projects.read_patterson,
    "rcpsp_max": projects.read_rcpsp_max,
}
_BY_SUFFIX = {".rcp": "patterson", ".fjs": "fjsp", ".jsp": "jobshop"}


def candidates(text: str) -> list[str]:
    """The formats that the text could be in; none if it is no benchmark."""
    if re.search(r"^[ \t]*PRECEDENCE RELATIONS", text, re.MULTILINE):
        return ["psplib"]
    if _is_taillard(text):
        return ["taillard"]
    head = re.sub(r"(?m)^#.*", "", text[:20_000]).lstrip()
    if not re.match(r"\d+[ \t]+\d+(?:[ \t]+[\d.]+)*[ \t]*[\r\n]", head):
        return []
    return ["rcpsp_max"] if re.search(r"\[-?\d+\]", head) else ["jobshop", "fjsp", "patterson"]


def read_any(text: str, formats: list[str], suffix: str) -> tuple[str, Project]:
    """Files of bare numbers are told apart by which layout accounts for every number."""
    read: dict[str, Project] = {}
    failures: dict[str, PlanError] = {}
    for name in formats:
        try:
            read[name] = READERS[name](text)
        except PlanError as error:
            failures[name] = error
    hinted = _BY_SUFFIX.get(suffix.lower(), "")
    if hinted in read:
        return hinted, read[hinted]
    if len(read) > 1:
        raise PlanError([advised("", f"The numbers fit the formats {' and '.join(read)}.", "Say which with --format.")])
    if read:
        return read.popitem()
    name = hinted if hinted in failures else max(failures, key=lambda name: _line_of(failures[name]))
    (finding,) = failures[name].findings
    raise PlanError.at(finding.where, f"Read as {name}: {finding.text}")


def _is_taillard(text: str) -> bool:
    return all(re.search(rf"^[ \t]*{word}\s*$", text, re.MULTILINE | re.IGNORECASE) for word in ("times", "machines"))


def _line_of(error: PlanError) -> int:
    return error.line if isinstance(error, BadLine) else 0

"""Which instances stand for each family, where their files are, and their best known results.

PLANNER_PUBLIC names a folder with clones of ScheduleOpt/optalcp-benchmarks and ptal/kobe-scheduling.
"""

import csv
import gzip
import os
from dataclasses import dataclass
from pathlib import Path

from benchmarks import converters
from benchmarks.common import INSTANCES, ROOT, Plan, best_known, write_plan

PUBLIC = Path(os.environ.get("PLANNER_PUBLIC") or ROOT.parent / "public")
_OPTAL = PUBLIC / "optalcp-benchmarks" / "benchmarks"
_UBO200_BOUNDS = PUBLIC / "kobe-scheduling/data/rcpsp-max/testset_ubo200/optimum/optimum.csv"

CLASSIC = ("jobshop", "fjsp", "psplib")
# Each is the next by number after one used for tuning, in the same set and size, going round at the end. Infeasible
# ones are passed over, and so are proven ones where the one used for tuning is still open.
HELD_OUT = {
    "jobshop": ("ta22.txt", "ta42.txt", "ta72.txt"),
    "fjsp": ("brandimarte/mk13.txt", "dauzere/11a.txt", "behnke/behnke16.txt"),
    "psplib": ("j90/j9029_1.sm", "j120/j12017_1.sm", "j120/j12054_1.sm"),
    "blocking": ("la22", "la32", "taillard/ta22"),
    "operators": ("taillard/ta22", "taillard/ta42", "taillard/ta62"),
    "changeovers": ("abz8", "taillard/ta22", "taillard/ta42"),
    "flow-shop": ("ta022_20x20", "ta052_50x20", "ta082_100x20"),
    "modes": ("J10011_3", "J10043_2", "J10083_1"),
    "stocks": ("Pack016", "Pack019", "Pack046"),
    "max-gaps": ("psp8", "psp37", "psp49"),
    "routing": ("R102", "RC106", "R202"),
}
_SOURCES = {
    "blocking": (converters.blocking, "jobshop/data/{}.txt", "blocking-jobshop/results/*4W*.csv"),
    "operators": (converters.operators, "jobshop/data/{}.txt", "jobshop-operators/results/10Opers-*.csv"),
    "flow-shop": (
        converters.flow_shop,
        "non-permutation-flowshop/data/Taillard/{}.txt",
        "*permutation-flowshop/results/*4W*.csv",
    ),
    "modes": (converters.modes, "mmrcpsp/data/MMLIB/MMLIB100/{}.mm", "mmrcpsp/results/MMLIB100-*.csv"),
    "stocks": (converters.stocks, "rcpsp-cpr/data/Pack_d_ConsProd/ConsProd_{}.rcp", "rcpsp-cpr/results/*4W*.csv"),
}
"""A family's converter, its instance files, and its tables of results."""


@dataclass(frozen=True)
class Instance:
    family: str
    path: Path
    best: int | None
    """None where no result is published."""

    @property
    def name(self) -> str:
        return self.path.name.partition(".")[0].removeprefix(f"{self.family}-")


def _text(file: str) -> str:
    path = _OPTAL / file
    data = path.read_bytes() if path.exists() else gzip.decompress(Path(f"{path}.gz").read_bytes())
    return data.decode()


def _least_published(tables: str, file: str) -> int:
    """The tables name a run by its benchmark, and then by the path of its file with underscores for slashes."""
    ending = "_" + file.partition("/data/")[2].rpartition(".")[0].replace("/", "_")
    values = [
        int(row["Objective"])
        for table in _OPTAL.glob(tables)
        for row in csv.DictReader(table.read_text("utf-8").splitlines(), delimiter=";")
        if row["Model name"].removesuffix("-10opers").endswith(ending) and row["Objective"]
    ]
    if not values:
        raise SystemExit(f"{_OPTAL / tables} has no result for {file}.")
    return min(values)


def converted(family: str, name: str) -> tuple[Plan, int | None]:
    """A public instance as a plan, and its best published result."""
    if family == "changeovers":
        return converters.changeovers(_text(f"jobshop/data/{name}.txt")), None
    if family == "max-gaps":
        bounds = dict(csv.reader(_UBO200_BOUNDS.read_text("utf-8").split()))[f"{name}.sch"]
        return converters.max_gaps(_text(f"rcpsp-max/data/ubo200/{name}.sch")), int(bounds.rpartition("..")[2])
    if family == "routing":
        solution = _text(f"vrp-tw/known-solutions/Solomon/{name}.sol")
        plan = converters.routing(_text(f"vrp-tw/data/Solomon/{name}.txt"), vans=solution.count("Route") + 2)
        return plan, round(10 * float(solution.split()[-1]))
    convert, files, tables = _SOURCES[family]
    return convert(_text(files.format(name))), _least_published(tables, files.format(name))


def _classic(family: str, file: str) -> Instance:
    return Instance(family, INSTANCES / file, int(best_known()[file]["upper"]))


def held_out(family: str, folder: Path) -> list[Instance]:
    """The family's instances that were not used in tuning. Converted ones are written to `folder`."""
    if family in CLASSIC:
        return [_classic(family, f"{family}/{name}") for name in HELD_OUT[family]]
    instances = []
    for name in HELD_OUT[family]:
        plan, best = converted(family, name)
        instances.append(Instance(family, write_plan(plan, folder / f"{family}-{Path(name).name}.plan.json"), best))
    return instances


def tuning(family: str) -> list[Instance]:
    """The family's instances that the search was tuned on."""
    if family in CLASSIC:
        files = (INSTANCES / "panel.txt").read_text("utf-8").split()
        return [_classic(family, file) for file in files if file.startswith(f"{family}/")]
    rows = csv.DictReader((INSTANCES / "wide/best_known.csv").read_text("utf-8").splitlines())
    return [
        Instance(family, INSTANCES / "wide" / row["file"], int(row["best"])) for row in rows if row["family"] == family
    ]

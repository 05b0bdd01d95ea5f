"""Resource-constrained projects: PSPLIB .sm and .mm, Patterson .rcp, and RCPSP/max .sch."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from msgspec.structs import replace

from planner.formats.benchmarks.numbers import Numbers, numbered_lines
from planner.model import limits
from planner.model.assignments import Declared, with_assignments
from planner.model.control import watched
from planner.model.errors import PlanError
from planner.model.project import Activity, Link, Objective, Project, Resource, Structure


@dataclass
class _Job:
    """A mode is a duration and then a demand for each resource. Lags are from start to start."""

    modes: list[list[int]] = field(default_factory=list)
    successors: list[int] = field(default_factory=list)
    lags: list[int] | None = None


def read_psplib(text: str) -> Project:
    lines = numbered_lines(text)
    relations = _section(lines, "PRECEDENCE RELATIONS")
    if (announced := re.search(r"jobs\s*\(incl.*:\s*(\d{1,6})\b", text)) is None:
        raise PlanError.at("", "The header does not give the number of jobs.")
    count = int(announced[1])
    jobs, mode_counts = [], []
    for number in range(1, count + 1):
        relations.take(f"job {number}", number, number)
        mode_counts.append(relations.count("the number of modes", 1))
        successors = relations.several(relations.count("the number of successors"), "a successor", 1, count)
        relations.expect_line_end("the job's last successor")
        jobs.append(_Job(successors=successors))
    availability = _section(lines, "RESOURCE AVAILABILITIES")
    kinds = re.findall(r"([RND])\s*\d+", re.split(r"AVAILABILITIES", text, flags=re.IGNORECASE)[-1])
    capacities = availability.several(len(kinds), "a capacity")
    requests = _section(lines, "REQUESTS/DURATIONS")
    for number, (job, modes) in enumerate(zip(jobs, mode_counts, strict=True), 1):
        requests.take(f"job {number}", number, number)
        for mode in range(1, modes + 1):
            requests.take(f"mode {mode} of job {number}", mode, mode)
            job.modes.append(requests.several(1 + len(kinds), "a duration or demand"))
            requests.expect_line_end(f"{len(kinds)} demands")
    if "D" in kinds:
        raise PlanError.at("", "Doubly constrained resources are not supported.")
    return _project(jobs, 1, capacities, [kind == "R" for kind in kinds])


def _section(lines: list[tuple[int, str]], title: str) -> Numbers:
    heading = re.compile(r"\s*" + title.replace(" ", r"\s*"), re.IGNORECASE)
    start = next((at for at, (_, line) in enumerate(lines) if heading.match(line)), None)
    if start is None:
        raise PlanError.at("", f"The section {title} is missing.")
    rows = []
    for number, line in lines[start + 1 :]:
        if line.lstrip().startswith("*"):
            break
        rows += [(number, line)] if line.lstrip()[:1].isdigit() else []
    return Numbers(rows)


def read_patterson(text: str) -> Project:
    """A third number in the header counts stocks: a job takes at its start, and adds at its end."""
    numbers = Numbers.of(text)
    header = numbers.left_on_line
    count, resources = numbers.count("the number of activities", 1), numbers.count("the number of resources")
    stock_count = numbers.count("the number of stocks") if header == 3 else 0
    capacities, stocks = (numbers.several(resources, "a capacity"), numbers.several(stock_count, "a stock level"))
    jobs, flows = [], []
    for _ in range(count):
        mode = numbers.several(1 + resources, "a duration or demand")
        flows.append(numbers.several(2 * stock_count, "an amount of stock"))
        jobs.append(_Job([mode], numbers.several(numbers.count("the number of successors"), "a successor", 1, count)))
    numbers.expect_end()
    project = _project(jobs, 1, capacities, [True] * resources)
    real = [(f"job{number}", flow) for number, flow in enumerate(flows, 1) if 1 < number < count]
    stores = []
    for at, initial in enumerate(stocks):
        most = initial + sum(flow[2 * at + 1] for _, flow in real)
        stock = Resource(
            f"stock{at + 1}", "parallel", level_range=(0, most), initial_level=initial, text=f"Stock {at + 1}"
        )
        uses = (Declared(name, resources + at, None, -flow[2 * at], flow[2 * at + 1]) for name, flow in real)
        stores.append(with_assignments(stock, uses))
    return replace(project, resources=(*project.resources, *stores))


def read_rcpsp_max(text: str) -> Project:
    numbers = Numbers.of(text)
    count, resources = numbers.count("the number of activities") + 2, numbers.count("the number of resources")
    numbers.several(2, "the number of other resources", 0, 0)
    jobs = []
    for number in range(count):
        numbers.take(f"activity {number}", number, number)
        numbers.take("the number of modes", 1, 1)
        successors = numbers.several(numbers.count("the number of successors"), "a successor", 0, count - 1)
        jobs.append(_Job([], successors, numbers.several(len(successors), "a lag", -limits.SLOT)))
    for number, job in enumerate(jobs):
        numbers.take(f"activity {number}", number, number)
        numbers.take("the mode", 1, 1)
        job.modes.append(numbers.several(1 + resources, "a duration or demand"))
    capacities = numbers.several(resources, "a capacity")
    numbers.expect_end()
    project = _project(jobs, 0, capacities, [True] * resources)
    return replace(project, objectives=(Objective(minimize=f"job{count - 1}.Begin", text="Finish"),))


def _project(jobs: list[_Job], first: int, capacities: list[int], renewable: Sequence[bool]) -> Project:
    activities, links, structures = [], [], []
    demands: list[list[Declared]] = [[] for _ in capacities]
    for number, job in enumerate(watched(jobs, "Making the plan"), first):
        name, text = f"job{number}", f"Job {number}"
        names = [name] if len(job.modes) == 1 else [f"{name}_mode{mode + 1}" for mode in range(len(job.modes))]
        if len(names) > 1:
            activities.append(Activity(name, text=text))
            structures.append(Structure("alternative", name, tuple(names)))
        for each, (duration, *amounts) in zip(names, job.modes, strict=True):
            alone = each == name
            activities.append(Activity(each, length=duration, optional=not alone, text=text if alone else ""))
            for at, amount in enumerate(amounts):
                if amount:
                    demands[at].append(
                        Declared(each, at, amount) if renewable[at] else Declared(each, at, at_begin=amount)
                    )
        if job.lags is None:
            links += [Link("end_before_begin", name, f"job{other}") for other in job.successors]
        else:
            pairs = zip(job.successors, job.lags, strict=True)
            links += [Link("begin_before_begin", name, f"job{other}", lag) for other, lag in pairs]
    resources = []
    for at, (capacity, rows, renews) in enumerate(zip(capacities, demands, renewable, strict=True)):
        noun, number = "Resource" if renews else "Budget", renewable[: at + 1].count(renews)
        resource = Resource(f"{noun.lower()}{number}", "parallel", level_range=(0, capacity), text=f"{noun} {number}")
        resources.append(with_assignments(resource, rows))
    return Project(
        activities=tuple(activities), resources=tuple(resources), links=tuple(links), structures=tuple(structures)
    )

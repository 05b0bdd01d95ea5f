"""Job shops, in the standard and Taillard layouts, and flexible job shops."""

from collections import defaultdict
from itertools import pairwise

from planner.formats.benchmarks.numbers import Numbers, numbered_lines
from planner.model.control import watched
from planner.model.project import Activity, Link, Project, Resource, Structure

Options = list[tuple[int, int]]
"""The machines that can do an operation, each with its duration."""


def read_job_shop(text: str) -> Project:
    numbers = Numbers.of(text)
    job_count, machines = numbers.count("the number of jobs", 1), numbers.count("the number of machines", 1)
    numbers.expect_line_end("the number of machines")
    jobs: list[list[Options]] = []
    for job in range(1, job_count + 1):
        if numbers.done or numbers.left_on_line % 2:
            raise numbers.error(f"Job {job} of {job_count} needs a line of pairs: a machine, then a duration.")
        steps: list[Options] = []
        for _ in range(numbers.left_on_line // 2):
            machine = numbers.take("a machine", -1, machines - 1)
            duration = numbers.take("a duration", -(machine < 0))
            steps += [[(machine, duration)]] if machine >= 0 else []
        jobs.append(steps)
    numbers.expect_end()
    return _shop(jobs)


def read_taillard(text: str) -> Project:
    lines = numbered_lines(text)
    numbers = Numbers([(at, line) for at, line in lines if not line.lstrip().lower().startswith("nb ")])
    job_count, machines = numbers.count("the number of jobs", 1), numbers.count("the number of machines", 1)
    while numbers.word("the word 'Times'").lower() != "times":
        pass
    durations = [numbers.several(machines, "a duration") for _ in range(job_count)]
    if numbers.word("the word 'Machines'").lower() != "machines":
        raise numbers.error(f"The word 'Machines' should follow {job_count} rows of {machines} times.", True)
    routes = [numbers.several(machines, "a machine", 1, machines) for _ in range(job_count)]
    numbers.expect_end()
    return _shop([[[step] for step in zip(*job, strict=True)] for job in zip(routes, durations, strict=True)])


def read_flexible_job_shop(text: str) -> Project:
    """A matrix of setup times for each machine may follow the jobs."""
    numbers = Numbers.of(text)
    header = numbers.left_on_line
    job_count, machines = numbers.count("the number of jobs", 1), numbers.count("the number of machines", 1)
    if header == 3:
        numbers.word("the flexibility")
    numbers.expect_line_end("the number of machines or the flexibility")

    def operation() -> Options:
        count = numbers.take("the number of eligible machines", 1, machines)
        return [(numbers.take("a machine", 1, machines), numbers.take("a duration")) for _ in range(count)]

    jobs = []
    for _ in range(job_count):
        jobs.append([operation() for _ in range(numbers.count("the number of operations"))])
        numbers.expect_line_end("the job's last operation")
    total = sum(map(len, jobs))
    matrices = range(0 if numbers.done else machines)
    setups = {m + 1: [numbers.several(total, "a setup time") for _ in range(total)] for m in matrices}
    numbers.expect_end()
    return _shop(jobs, setups)


def _shop(jobs: list[list[Options]], setups: dict[int, list[list[int]]] | None = None) -> Project:
    activities: list[Activity] = []
    links: list[Link] = []
    structures: list[Structure] = []
    on_machine: dict[int, list[tuple[int, str]]] = defaultdict(list)
    operation = 0
    for job, steps in enumerate(watched(jobs, "Making the plan"), 1):
        names = [f"job{job}_{step}" for step in range(1, len(steps) + 1)]
        links += [Link("end_before_begin", earlier, later) for earlier, later in pairwise(names)]
        for step, (name, options) in enumerate(zip(names, steps, strict=True), 1):
            text = f"Job {job}, step {step}"
            if len(options) == 1:
                activities.append(Activity(name, length=options[0][1], text=text))
                on_machine[options[0][0]].append((operation, name))
            else:
                activities.append(Activity(name, text=text))
                shortest = dict(sorted(options, key=lambda option: (option[0], -option[1])))
                for machine, duration in shortest.items():
                    activities.append(Activity(f"{name}_on{machine}", length=duration, optional=True))
                    on_machine[machine].append((operation, f"{name}_on{machine}"))
                structures.append(Structure("alternative", name, tuple(f"{name}_on{m}" for m in shortest)))
            operation += 1
    resources = []
    for machine, listed in watched(sorted(on_machine.items()), "Making the plan"):
        matrix = setups[machine] if setups else None
        rows = (
            [(a, b, matrix[i][j]) for i, a in watched(listed, "Making the plan") for j, b in listed if i != j]
            if matrix
            else []
        )
        resources.append(
            Resource(
                f"machine{machine}",
                "sequential",
                tuple(name for _, name in listed),
                transition=tuple(rows),
                transition_only_next=bool(rows),
                text=f"Machine {machine}",
            )
        )
    return Project(
        activities=tuple(activities), resources=tuple(resources), links=tuple(links), structures=tuple(structures)
    )

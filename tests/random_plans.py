"""Seeded plans that mix every kind of rule, and the exhaustive search that says what is best for tiny ones."""

from itertools import permutations, product
from typing import get_args

from planner.model.problem import Sequential
from planner.model.project import LinkKind
from planner.model.schedules.checker import passed
from planner.model.schedules.schedule import Schedule
from tests.plans import crew, link, machine, plan


class _Maker:
    def __init__(self, random, count, last, formulas):
        self.random, self.last, self.formulas = random, last, formulas
        self.first = random.choice([0, 0, 1, -2])
        self.names = [f"a{number}" for number in range(count)]
        self.has_variable = formulas and self.chance(0.35)
        self.machines = []

    def chance(self, share):
        return self.random.random() < share

    def some(self, least=1):
        return self.random.sample(self.names, self.random.randint(min(least, len(self.names)), len(self.names)))

    def slot(self):
        return self.first + self.random.randint(0, self.last)

    def period(self):
        return [start := self.slot(), start + self.random.randint(0, 1)]

    def number(self, *choices):
        return "x" if self.has_variable and self.chance(0.25) else self.random.choice(choices)

    def maybe(self, share, **keys):
        return keys if self.chance(share) else {}

    def activity(self, name):
        pick = self.random.choice
        duration = pick([{"size": self.number(0, 1, 2, 2)}] * 3 + [{"length": self.number(0, 1, 2)}] * 2 + [{}])
        return (
            {"name": name}
            | duration
            | self.maybe(0.3, optional=True)
            | self.maybe(0.35, calendar=pick(["c0", "c1"]))
            | self.maybe(0.15, contiguous=True)
            | self.maybe(0.15, window=[self.first + pick([0, 1, 2]), self.first + self.last - pick([0, 1, 2])])
            | self.maybe(0.3, due=self.slot(), weight=pick([1, 2, 0.5]))
        )

    def resource(self, name):
        pick, listed = self.random.choice, self.some(2)
        common = self.maybe(0.2, calendar=pick(["c0", "c1"])) | self.maybe(0.1, downtime=[self.period()])
        if self.chance(0.5):
            self.machines.append((name, listed))
            rows = [[a, b, pick([1, 1, 2, 3])] for a, b in permutations(listed, 2) if self.chance(0.4)]
            order = {pick(["comes_before", "precedes"]): [self.random.sample(listed, 2)]}
            end = {pick(["first_activity", "last_activity"]): pick(listed)}
            rules = self.maybe(0.6, transition=rows, transition_only_next=self.chance(0.5))
            return machine(name, listed, **common | rules | self.maybe(0.2, **order) | self.maybe(0.15, **end))
        common |= self.maybe(0.2, capacity=[[*self.period(), pick([0, 1, 4])]])
        if self.chance(0.5):
            return crew(name, pick([2, 3, 2.5]), {a: self.number(1, 2, 1.5) for a in listed}, **common)
        kinds = ("level_change", "begin_change", "end_change")
        rows = {kind: [[a, self.number(-2, -1, 1, 2, 0.5)] for a in listed if self.chance(0.35)] for kind in kinds}
        limits = {"level_range": [pick([-2, 0, 0, 1]), pick([2, 4])], "initial_level": pick([0, 1, 2])}
        window = self.maybe(0.25, window=[self.first + 1, self.first + self.last - 2])
        return {"name": name, "usage": "parallel", "activities": listed} | common | rows | limits | window

    def link(self):
        kind = self.random.choice(["end_before_begin"] * 4 + list(get_args(LinkKind)))
        calendar = self.maybe(0.3, calendar=self.random.choice(["c0", "c1"]))
        return link(*self.random.sample(self.names, 2), kind, delay=self.number(0, 0, 1, 2, -1, -2), **calendar)

    def term(self, depth):
        pick, name = self.random.choice, self.random.choice(self.names)
        if depth == 0:
            leaves = [f"{name}.{pick(['Begin', 'End', 'Length', 'Size', 'Present'])}"] * 3
            leaves += [pick(["2", "3", "0.5", "-1"]), pick(["makespan", "tardiness", "transition_time"])]
            leaves += [f"ActivityEnd({name}, 4)", *["x", "cost(x)"] * self.has_variable]
            for resource, listed in self.machines:
                part = pick(["Begin", "End", "Length", "Size"])
                leaves.append(f"{part}Of{pick(['Next', 'Previous'])}({resource}, {pick(listed)}, 1, 2)")
            return pick(leaves)
        a, b = self.term(depth - 1), self.term(self.random.randrange(depth))
        return pick(
            [
                f"({a} + {b})",
                f"({a} - {b})",
                f"({a} * {b})",
                f"{pick(['min', 'max'])}({a}, {b})",
                f"abs({a} - 2)",
                f"{pick(['div', 'mod'])}({a} - 2, {pick(['2', '-3', '1.5', f'{name}.Length - 1'])})",
                f"(if {self.condition(0)} then {a} else {b} endif)",
                f"({a} $ ({self.condition(0)}))",
            ]
        )

    def condition(self, depth):
        pick = self.random.choice
        compared = f"{self.term(depth)} {pick(['=', '<>', '<', '<=', '<=', '>', '>=', '>='])} {self.term(0)}"
        a, b = self.random.sample(self.names, 2)
        other = pick([f"EndBeforeBegin({a}, {b}, 1)", f"not BeginAtEnd({a}, {b})", f"{a}.End in {{1, 3, 4}}"])
        return pick([compared, compared, f"{compared} {pick(['or', 'xor', 'and'])} {other}"])

    def whole_constraint(self):
        a, b = self.random.sample(self.names, 2)
        begin, length, end = (f"if k = 1 then {a}.{part} else {b}.{part} endif" for part in ("Begin", "Length", "End"))
        jobs = f"k, {begin}, {length}, {end}"
        return self.random.choice(
            [
                f"AllDifferent(k, {end})",
                f"SequentialSchedule({jobs})",
                f"ParallelSchedule(2, {jobs}, k)",
                f"ParallelSchedule(1, 3, {jobs}, k)",
            ]
        )

    def plan(self, links, resources):
        pick = self.random.choice
        activities = [self.activity(name) for name in self.names]
        keys = {"resources": [self.resource(f"r{number}") for number in range(resources)]}
        if len(self.names) > 2 and self.chance(0.5):
            kind, members = pick(["span", "alternative", "synchronize"]), self.names[1 : pick([3, 4])]
            keys["structures"] = [{"kind": kind, "parent": "a0", "members": members}]
            activities[0] = {"name": "a0"} | self.maybe(0.2, optional=True) | self.maybe(0.2, calendar="c0")
            for member in activities[1 : 1 + len(members)] if kind == "alternative" else ():
                member["optional"] = True
        objectives = [{"minimize": pick(["makespan", "tardiness", "transition_time", f"{pick(self.names)}.End"])}]
        if self.chance(0.4):
            objectives.insert(0, {"maximize": " + ".join(f"{name}.Present" for name in self.some())})
        if self.formulas:
            objectives += [{pick(["minimize", "maximize"]): self.term(2)}] * self.chance(0.5)
            self.random.shuffle(objectives)
            rules = [self.condition(1)] * self.chance(0.5) + [self.whole_constraint()] * self.chance(0.15)
            keys["constraints"] = [{"definition": rule} for rule in rules]
        return plan(
            timeline={"kind": "integers", "first": self.first, "last": self.first + self.last},
            calendars=[
                {"name": name, "closed": [self.period() for _ in range(1 + self.last // 6)]} for name in ("c0", "c1")
            ],
            sets=[{"name": "Two", "indices": ["k"], "elements": [1, 2]}],
            parameters=[{"name": "cost", "for": "k", "data": [[1, 2.5], [2, -1]]}],
            variables=[{"name": "x", "range": [0, 2]}] * self.has_variable,
            activities=activities,
            links=[self.link() for _ in range(links)],
            pins=[{"activity": pick(self.names), "begin": self.slot()}] * self.chance(0.1),
            objectives=objectives,
            **keys,
        )


def tiny_plan(random):
    maker = _Maker(random, random.choice([2, 3, 3]), random.choice([5, 6]), formulas=random.random() < 0.6)
    return maker.plan(random.randint(0, 2), random.randint(0, 2))


def small_plan(random):
    """Too large to search exhaustively, and without formulas, so that the list scheduler takes it."""
    return _Maker(random, random.randint(5, 9), random.randint(20, 40), formulas=False).plan(
        random.randint(0, 5), random.randint(1, 3)
    )


def all_schedules(problem):
    """Every valid schedule. Only the checker says which those are."""
    slots = range(problem.timeline.first, problem.timeline.last + 1)
    placings = []
    for activity, domain in zip(problem.activities, problem.domains, strict=True):
        spans = [(True, begin, end) for begin in slots if begin in domain for end in slots if end >= begin]
        spans = [s for s in spans if not isinstance(activity.length, int) or s[2] - s[1] == activity.length]
        spans = [s for s in spans if not isinstance(activity.size, int) or domain.count(*s[1:]) == activity.size]
        placings.append(spans + [(False, 0, 0)] * activity.optional)
    machines = {index: each for index, each in enumerate(problem.resources) if isinstance(each, Sequential)}
    for placing in product(*placings):
        present, begins, ends = zip(*placing, strict=True)
        orders = [
            [
                o
                for o in permutations(a for a in each.activities if present[a])
                if list(o) == sorted(o, key=begins.__getitem__)
            ]
            for each in machines.values()
        ]
        for chosen, values in product(product(*orders), product(*(each.values for each in problem.variables))):
            schedule = Schedule(present, begins, ends, dict(zip(machines, chosen, strict=True)), values)
            if (checked := passed(problem, schedule)) is not None:
                yield checked


def plant(random, orders, machines_a_stage=3, stages=3, slots_an_order=8):
    """A small factory: alternative machines on shifts, changeovers, a crew, and due dates."""
    families, last = ["a", "b", "c"], 60 * orders + 200
    activities, links, structures, needs = [], [], [], {}
    rows = {(stage, number): [] for stage in range(stages) for number in range(machines_a_stage)}
    for order in range(orders):
        family = random.choice(families)
        for stage in range(stages):
            name = f"o{order}_{stage}"
            due = {"due": random.randint(15, slots_an_order * orders), "weight": random.randint(1, 3)}
            activities.append({"name": name} | (due if stage == stages - 1 else {}))
            options = {f"{name}_on{number}": number for number in random.sample(range(machines_a_stage), 2)}
            for option, number in options.items():
                activities.append({"name": option, "optional": True, "size": random.randint(2, 8)})
                rows[stage, number].append([option, f"'{family}'"])
            structures.append({"kind": "alternative", "parent": name, "members": list(options)})
            links += [link(f"o{order}_{stage - 1}", name)] if stage else []
            needs[name] = 1
    changeovers = [[f"'{a}'", f"'{b}'", random.randint(1, 3)] for a, b in permutations(families, 2)]
    resources = [
        machine(
            f"m{stage}_{number}",
            [a for a, _ in listed],
            calendar="Shifts",
            group_set="Families",
            group_definition=listed,
            group_transition=changeovers,
        )
        for (stage, number), listed in rows.items()
    ]
    return plan(
        last,
        calendars=[{"name": "Shifts", "closed": [[day + 16, day + 23] for day in range(0, last, 24)]}],
        sets=[{"name": "Families", "elements": families}],
        activities=activities,
        links=links,
        structures=structures,
        resources=[*resources, crew("crew", stages * machines_a_stage - 2, needs)],
        objectives=[{"minimize": "tardiness"}],
    )

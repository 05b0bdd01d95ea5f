"""Seeded plans, as raw JSON, that mix the keys of work, pieces, money, changeovers and sharing."""

from itertools import permutations, product

from tests.work.exhaustive import count_candidates

GROUPS = ["'x'", "'y'", "'z'"]
LINK_KINDS = [f"{x}_{how}_{y}" for x, how, y in product(("begin", "end"), ("before", "at"), ("begin", "end"))]
MOST_CANDIDATES = 40_000


def tiny_plan(random):
    """Two to four activities, and perhaps appointments: few enough schedules for the exhaustive search."""
    while True:
        maker = _Maker(random, count=random.choice([2, 3, 3, 3, 4]), horizon=random.randint(7, 10), longest=3)
        project = maker.plan(machines=random.choice([0, 1, 1, 1, 2]), links=random.choice([0, 0, 1]))
        if count_candidates(project) <= MOST_CANDIDATES:
            return project


def small_plan(random):
    """Six to ten activities, appointments included, over 40 to 60 slots: for the judge, and too large to search."""
    maker = _Maker(random, count=random.randint(6, 8), horizon=random.randint(40, 60), longest=6)
    return maker.plan(machines=random.randint(1, 3), links=random.randint(1, 4))


class _Maker:
    def __init__(self, random, count, horizon, longest):
        self.random, self.pick, self.longest = random, random.choice, longest
        self.first = self.pick([0, 0, 1, -2])
        self.last = self.first + horizon
        self.calendars = {name: [self.period() for _ in range(1 + horizon // 15)] for name in ("c0", "c1")}
        self.activities = {f"a{number}": self.activity() for number in range(count)}
        self.tasks = list(self.activities)  # Those that resources may hold.
        self.resources, self.variables, self.pins = {}, [], []

    def chance(self, share):
        return self.random.random() < share

    def maybe(self, share, **keys):
        if self.chance(share):
            return keys
        return {}

    def some(self, names, least=1):
        names = list(names)
        return self.random.sample(names, self.random.randint(min(least, len(names)), len(names)))

    def slot(self):
        return self.random.randint(self.first, self.last - 1)

    def period(self, longest=2):
        start = self.slot()
        return [start, min(self.last, start + self.random.randrange(longest))]

    def calendar(self):
        return self.pick(list(self.calendars))

    def activity(self):
        slots, work = self.random.randint(1, self.longest), self.pick([*range(1, self.longest + 2), 1.5])
        pieces = {"pieces": self.pick([2, 2, 3])} | self.maybe(0.3, least_piece=2)
        limits = [slots - 1, self.pick([slots - 1, slots, slots + 1, None])]
        durations = [
            (4, {"size": self.random.randint(1, self.longest - 1)}),
            (3, {"work": work}),
            (3, {"size": max(2, slots)} | pieces | self.maybe(0.15, length=[slots, slots + 2])),
            (2, {"work": work} | pieces),
            (1, {"size": limits}),
            (1, {"length": limits} | self.maybe(0.3, size=[1, slots])),
            (1, {"length": slots}),
            (1.5, {self.pick(["size", "length"]): 0}),
        ]
        weights, choices = zip(*durations, strict=True)
        return (
            self.random.choices(choices, weights)[0]
            | self.maybe(0.2, optional=True)
            | self.maybe(0.15, calendar=self.calendar())
            | self.maybe(0.07, contiguous=True)
            | self.maybe(0.12, window=[self.first + self.pick([0, 1, 2]), self.pick([None, self.last - 2])])
            | self.maybe(0.55, due=self.slot(), weight=self.pick([1, 1, 2, 0.5]))
            | self.maybe(0.3, cost=self.pick([1, 4, 2.5, -3, -12]))
        )

    def structure(self):
        kind = self.pick(["alternative", "alternative", "span", "synchronize"])
        parent, *members = self.tasks[:3]
        if kind != "synchronize" and self.chance(0.8):
            self.activities[parent] = self.maybe(0.2, optional=True) | self.maybe(0.5, due=self.slot())
            if self.chance(0.8):
                self.tasks.remove(parent)
        elif kind != "span":
            self.activities[members[0]]["optional"] = True
        if kind == "alternative":
            for member in members:
                self.activities[member]["optional"] = True
        return {"kind": kind, "parent": parent, "members": members}

    def units(self):
        if not self.chance(0.12):
            return self.pick([1, 1, 1, 1, 2, 0.5, 1.5])
        if not self.variables:
            self.variables.append({"name": "hands", "range": self.pick([[1, 2], [1, 3], [0, 2]])})
        return "hands"

    def resource(self, usage, listed):
        """The keys that every resource may have."""
        rates = [
            self.pick([{"calendar": self.calendar()}, {}]) | self.maybe(0.7, window=self.period(2 * self.longest))
            for _ in range(self.pick([1, 1, 2]))
        ]
        rates = [(row or {"window": [self.slot(), None]}) | {"rate": self.pick([0, 1, 5, 2.25, -1])} for row in rates]
        return (
            {"usage": usage, "activities": listed}
            | self.maybe(0.15, limited=False)
            | self.maybe(0.25, calendar=self.calendar())
            | self.maybe(0.07, downtime=[self.period()])
            | self.maybe(0.6, rate=self.pick([1, 2, 3, 0.5, 0.1]))
            | self.maybe(0.35, rates=rates)
        )

    def groups(self, listed):
        """The keys that give groups and the times between them, and the pairs of the groups in use."""
        groups = GROUPS[: self.pick([2, 2, 3])]
        pairs = list(product(groups, repeat=2))
        times = [[a, b, self.pick([1, 1, 2])] for a, b in pairs if self.chance(0.3 if a == b else 0.65)]
        members = [[name, self.pick(groups)] for name in listed]
        return {"group_set": "Kinds", "group_definition": members, "group_transition": times}, pairs

    def capacities(self):
        shifts = [[self.calendar(), self.pick([1, 2, 3, 4, 2.5])] for _ in range(self.pick([1, 1, 2]))]
        exceptions = [[*self.period(3), self.pick([0, 1, 4])] for _ in range(self.pick([1, 1, 2]))]
        return self.maybe(0.3, capacity_by_calendar=shifts) | self.maybe(0.2, capacity=exceptions)

    def crew(self, listed):
        rows = [[name, self.units()] for name in listed if self.chance(0.95)]
        rows += [[name, 0.5] for name in listed if self.chance(0.05)]
        keys = self.resource("parallel", listed) | self.capacities()
        keys |= {"level_range": [0, self.pick([2, 2, 3, 2.5])], "level_change": rows}
        return keys | self.maybe(0.4, kind=self.pick(["person", "crew", "machine"]))

    def room(self):
        listed = self.some(self.tasks, 2)
        keys = self.crew(listed) | {"sharing": self.pick(["group", "batch"])} | self.maybe(0.6, kind="machine")
        return keys | self.maybe(0.8, **self.groups(listed)[0])

    def stock(self):
        listed = self.some(self.tasks)
        taken = [[name, self.pick([-1, -1, -2, -0.5, 1])] for name in [*listed, listed[0]] if self.chance(0.7)]
        given = [[name, self.pick([1, 2, 0.5, -1])] for name in listed if self.chance(0.4)]
        keys = self.resource("parallel", listed) | {"begin_change": taken or [[listed[0], -1]], "end_change": given}
        keys |= {"level_range": [0, 2 * self.longest + 2], "initial_level": self.pick([1, 2, 2]) * self.longest - 1}
        if self.chance(0.15):
            keys["level_change"] = [[listed[0], self.pick([-1, 1, self.units()])]]
        return keys | self.maybe(0.4, kind="stock")

    def machine(self, setters):
        listed = self.some(self.tasks, 2)
        keys = self.resource("sequential", listed) | self.maybe(0.3, kind=self.pick(["person", "person", "crew"]))
        if self.chance(0.15):
            return keys
        if self.chance(0.2):
            keys["transition"] = [[a, b, self.pick([1, 1, 2])] for a, b in permutations(listed, 2) if self.chance(0.6)]
        else:
            groups, pairs = self.groups(listed)
            costs = [[*self.pick(pairs), self.pick([1, 3, 7, 0.5, -2])] for _ in pairs]
            keys |= groups | self.maybe(0.5, group_transition_cost=costs)
            keys |= self.maybe(0.3, forbidden=[list(self.pick(pairs))])
        if setters and self.chance(0.6):
            keys["transition_needs"] = [[name, self.pick([1, 1, 1, 2, 0.5])] for name in self.some(setters)]
        whole = [name for name in listed if "pieces" not in self.activities[name]]
        if len(whole) > 1 and self.chance(0.1):
            a, b = self.random.sample(whole, 2)
            rules = [("first_activity", a), ("last_activity", a), ("comes_before", [[a, b]]), ("precedes", [[a, b]])]
            keys |= dict([self.pick(rules)])
        return keys | self.maybe(0.4, transition_only_next=True) | self.maybe(0.35, transition_calendar=self.calendar())

    def add_appointment(self, name, hosts):
        """Fixed by its window where that is open, or else by a pin, so that it may pause on the way."""
        hosts = [self.resources[host] for host in self.some(hosts)]
        periods = [row for host in hosts for row in self.calendars.get(host.get("calendar"), [])]
        periods += [row for host in hosts for row in host.get("downtime", [])]
        closed = {slot for first, last in periods for slot in range(first, last + 1)}
        open_slots = [slot for slot in range(self.first, self.last) if slot not in closed]
        start = self.random.randrange(len(open_slots))
        slots = open_slots[start : start + self.pick([1, 1, 1, 2, 2, 3])]
        keys = {"size": len(slots), "interrupts": True} | self.maybe(0.3, cost=2) | self.maybe(0.2, due=self.slot())
        if self.chance(0.7):
            keys["window"] = [slots[0], slots[-1]]
        else:
            self.pins.append({"activity": name, "begin": slots[0]})
        self.activities[name] = keys
        for host in hosts:
            host["activities"] = [*host["activities"], name]
            if host["usage"] == "parallel":
                host["level_change"].append([name, self.pick([1, 1, 2, 0.5])])

    def add_rush_job(self, split):
        """Puts an urgent task in the way of `split`, so that pieces are worth having."""
        shared = [each["activities"] for each in self.resources.values() if split in each["activities"]]
        rivals = [name for name in self.tasks if name != split and any(name in listed for listed in shared)]
        if rivals:
            begin = self.first + self.random.randint(1, self.longest - 1)
            window = [begin, self.pick([begin + 1, None, None, None])]
            self.activities[self.pick(rivals)] = {"size": 1, "window": window, "due": begin, "weight": 9}
            self.activities[split] |= {"due": self.first, "weight": 2, "optional": False}

    def link(self):
        source, target = sorted(self.random.sample(list(self.activities), 2))
        kind = self.pick(["end_before_begin"] * 6 + LINK_KINDS)
        keys = self.maybe(0.4, delay=self.pick([1, 1, 2, -1])) | self.maybe(0.2, calendar=self.calendar())
        return {"kind": kind, "from": source, "to": target} | keys

    def objective(self):
        peak, end = f"peak({self.pick(list(self.resources))})", f"{self.pick(list(self.activities))}.End"
        if self.chance(0.17):
            return {"maximize": self.pick(["cost", "cost", peak, peak, "earliness", "transition_time", end])}
        terms = ["makespan", "makespan", "cost", "cost", "cost", "tardiness", "earliness", "transition_time", peak, end]
        formula = self.pick(terms)
        for _ in range(self.pick([0, 1, 1, 2])):
            formula += self.pick([" + ", " + ", " + 3 * ", " + 0.5 * ", " - "]) + self.pick(terms)
        return {"minimize": formula}

    def plan(self, machines, links):
        structures = []
        if len(self.tasks) > 2 and self.chance(0.4):
            structures.append(self.structure())
        if not machines or self.chance(0.65):
            self.resources["team"] = self.crew(self.some(self.tasks))
        if machines and self.chance(0.35):
            self.resources["setter"] = self.crew(self.some(self.tasks, 0)[:1])
        setters = list(self.resources)
        for number in range(machines):
            self.resources[f"m{number}"] = self.machine(setters)
        if self.chance(0.25 if machines else 0.8):
            self.resources["room"] = self.room()
        for number in range(self.pick([0, 0, 0, 0, 0, 1, 1, 2])):
            self.add_appointment(f"meeting{number}", self.resources)
        if self.chance(0.25):
            self.resources["store"] = self.stock()
        splittable = [name for name in self.tasks if "pieces" in self.activities[name]]
        objectives = [self.objective() for _ in range(self.pick([1, 1, 2, 2, 3]))]
        if splittable and not structures and self.chance(0.6):
            self.add_rush_job(self.pick(splittable))
            objectives[0] = {"minimize": self.pick(["tardiness", "3 * tardiness + cost", "makespan + tardiness"])}
        elif self.chance(0.12):
            begin = self.random.randint(self.first, (self.first + self.last) // 2)
            self.pins.append({"activity": self.pick(self.tasks)} | self.maybe(0.8, begin=begin))
        return {
            "format": "planner",
            "version": 1,
            "name": "random work",
            "timeline": {"kind": "integers", "first": self.first, "last": self.last},
            "calendars": [{"name": name, "closed": closed} for name, closed in self.calendars.items()],
            "sets": [{"name": "Kinds", "elements": [group.strip("'") for group in GROUPS]}],
            "variables": self.variables,
            "activities": [{"name": name} | keys for name, keys in self.activities.items()],
            "resources": [{"name": name} | keys for name, keys in self.resources.items()],
            "links": [self.link() for _ in range(links)],
            "structures": structures,
            "pins": self.pins,
            "objectives": objectives,
        }

"""What every schedule has to do, whichever options it takes."""

from functools import cached_property

from planner.model.network.windows import Windows
from planner.model.problem import Problem


class Tasks:
    def __init__(self, problem: Problem, windows: Windows) -> None:
        self.problem, self.windows, self.present = problem, windows, problem.surely_present

    @cached_property
    def choices(self) -> dict[int, tuple[int, ...]]:
        """The options of each activity that is done in exactly one way. No activity stands in two of these."""
        found, seen = {}, set[int]()
        for each in self.problem.structures:
            is_choice = each.kind == "alternative" and each.count == 1 and each.members and self.present[each.parent]
            if is_choice and each.parent not in seen and seen.isdisjoint(each.members):
                found[each.parent] = each.members
                seen.update((each.parent, *each.members))
        return found

    @cached_property
    def options(self) -> set[int]:
        return {option for options in self.choices.values() for option in options}

    @cached_property
    def takes(self) -> list[int]:
        """The least time for which each activity holds its resources."""
        activities = self.problem.activities
        takes = [activity.least_size if activity.pieces > 1 else activity.least_length for activity in activities]
        for parent, options in self.choices.items():
            for option in options:
                if activities[option].pieces == 1:
                    takes[option] = max(takes[option], activities[parent].least_length)
            if any(activities[option].pieces > 1 for option in options):
                takes[parent] = 0  # It lasts through the gaps of its option, which holds nothing then.
            if activities[parent].pieces == 1:
                takes[parent] = max(takes[parent], min([takes[option] for option in options]))
        return takes

    @cached_property
    def machine_pools(self) -> list[tuple[set[int], list[int]]]:
        """Machines that can take over each other's work, with the tasks that are sure to need one of them."""
        problem = self.problem
        pools: list[tuple[set[int], list[int]]] = []
        for parent, options in self.choices.items():
            held = [[r for r in problem.resources_of[option] if self.takes_a_place(option, r)] for option in options]
            if all(held):
                machines, work = {each[0] for each in held}, [parent]
                for pool in [pool for pool in pools if not machines.isdisjoint(pool[0])]:
                    pools.remove(pool)
                    pool[1].extend(work)
                    machines, work = machines | pool[0], pool[1]
                pools.append((machines, work))
        for machines, work in pools:
            listed = {a for index in machines for a in problem.machines[index].ordered if self.present[a]}
            work += listed - self.options - self.choices.keys()
        return pools

    def takes_a_place(self, activity: int, resource: int) -> bool:
        """Whether it stands in the order of a resource that lists it."""
        machine = self.problem.machines.get(resource)
        if machine is None or self.problem.activities[activity].interrupts:
            return False
        return machine.limited and activity not in machine.excused

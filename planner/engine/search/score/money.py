"""Money that depends on when work is done: tariffs, and the price of what is taken from a stock."""

from planner.engine.search.arrays import Charge, Plan


def curve_at(f: Plan, charge: Charge, time: int) -> float:
    low, high = charge.curve, charge.curve_stop - 1
    while low < high:
        middle = (low + high + 1) >> 1
        if f.points[middle].time <= time:
            low = middle
        else:
            high = middle - 1
    point = f.points[low]
    return point.value + point.slope * (time - point.time)


def charged(f: Plan, first: int, stop: int, begin: int, end: int, is_first_piece: bool) -> float:
    """What these charges come to for one piece."""
    money = 0.0
    for row in range(first, stop):
        charge = f.charges[row]
        at_begin = curve_at(f, charge, begin)
        if not charge.at_begin:
            money += charge.units * (curve_at(f, charge, end) - at_begin)
        elif is_first_piece:
            money += charge.units * at_begin
    return money

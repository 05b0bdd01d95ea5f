"""A shop's morning at scale: import to a first schedule, an update, and a delivery date.

    python -m benchmarks.shop [--orders 2000]

It prints seconds on the clock and of processor time. Starting Python and loading the kernels are not counted.
"""

import argparse
import gc
import random
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, timedelta
from pathlib import Path

import openpyxl

from planner.engine.promising import Enquiry, quick_date
from planner.engine.repair import first_look, mend
from planner.engine.search.jit import kernels
from planner.engine.search.scheduler import DECODER
from planner.formats.reading import ReadOptions, open_file
from planner.formats.updating import updated
from planner.model.control import Control
from planner.model.expansion import expand
from planner.model.project import Order
from planner.model.schedules.saving import with_outcome
from planner.model.updates.tracking import summary

START = date(2027, 1, 4)
PRODUCTS, CENTRES, STEPS = 200, 20, 5


def write_workbook(path: Path, orders: int, day: int) -> None:
    """Half the steps have a choice of two machines. Each day 2% of the orders go, 2% change and 2% are new."""
    chance, book = random.Random(1), openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("Routings")
    sheet.append(["Product", "Operation", "Work centre", "Setup (min)", "Min per piece"])
    for product in range(PRODUCTS):
        for step, centre in enumerate(chance.sample(range(CENTRES), STEPS), 1):
            machines = chance.choice([f"M{centre}A", f"M{centre}B", *[f"M{centre}A/M{centre}B"] * 2])
            sheet.append([f"P{product}", 10 * step, machines, chance.randint(10, 60), chance.randint(1, 8) / 2])
    sheet = book.create_sheet("Orders")
    sheet.append(["Order", "Product", "Quantity", "Due date"])
    turnover = day * orders // 50
    for number in range(turnover, orders + turnover):
        own = random.Random(number)
        quantity = own.randint(2, 10) * 10 + 10 * day * (number % 50 == 0)
        due = START + timedelta(days=5 + number * 70 // orders + own.randint(0, 10))
        sheet.append([f"SO-{number}", f"P{own.randrange(PRODUCTS)}", quantity, due])
    book.save(path)


@contextmanager
def timed(what: str) -> Iterator[None]:
    clock, processor = time.perf_counter(), time.process_time()
    yield
    print(f"{what:<34}{time.perf_counter() - clock:6.2f} s{time.process_time() - processor:8.2f} s", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--orders", type=int, default=2000)
    orders = parser.parse_args().orders
    kernels.compiled(DECODER, Control())
    gc.set_threshold(500_000, 20, 20)  # As the window and the command line have it while they work.
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder) / f"day{day}.xlsx" for day in range(2)]
        for day, path in enumerate(paths):
            write_workbook(path, orders, day)
        print(f"{f'{orders:,} orders, {STEPS * orders:,} operations':<34}   clock processor")
        with timed("Import to a first schedule"):
            plan = open_file(paths[0], ReadOptions(start=str(START))).project
            plan = with_outcome(plan, first_look(plan, expand(plan), Control(60)))
        with timed("Update, with the schedule mended"):
            update = updated(plan, paths[1:], ReadOptions())
            outcome = mend(update.project, expand(update.project), Control(60))
            plan = with_outcome(update.project, outcome)
    assert outcome.best is not None
    order = Order("New", "P1", 100)
    with timed("Delivery date"):
        route = quick_date(plan, outcome.best, order, Control())
    with timed("Its place in the whole schedule"):
        enquiry = Enquiry(plan, outcome.best, order, Control())
        promise = enquiry.in_the_gaps()
    assert route is not None and promise is not None and route.end == promise.route.end
    with timed("The same as a rush order"):
        assert enquiry.as_a_rush() is not None
    print(f"{summary(update.changes)}.")


if __name__ == "__main__":
    main()

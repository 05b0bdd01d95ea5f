"""What the benchmarks share."""

import csv
import gc
import json
import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
WORKLOADS = ROOT / "benchmarks" / "workloads"
INSTANCES = Path(os.environ.get("PLANNER_INSTANCES") or ROOT.parent / "shared" / "data" / "benchmarks")


def best_known() -> dict[str, dict[str, str]]:
    with (INSTANCES / "best_known.csv").open(encoding="utf-8") as file:
        return {row["file"]: row for row in csv.DictReader(file)}


def compile_kernels() -> None:
    subprocess.run([sys.executable, "-m", "planner.engine.search.jit.kernels"], check=True)


def run_planner(path: Path, seconds: float, *flags: str, environment: dict[str, str] | None = None) -> dict[str, Any]:
    """The command line's result in a new process, with its `wall` time and peak `megabytes` added."""
    command = [
        sys.executable,
        "-m",
        "planner",
        "solve",
        str(path),
        "--json",
        "--workers",
        "2",
        "--time-limit",
        str(seconds),
    ]
    started = time.perf_counter()
    with subprocess.Popen(
        [*command, *flags], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=os.environ | (environment or {})
    ) as process:
        assert process.stdout is not None
        output = process.stdout.read()
        usage = os.wait4(process.pid, 0)[2]
    return json.loads(output) | {"wall": time.perf_counter() - started, "megabytes": usage.ru_maxrss / 1024}


def least_seconds(work: Callable[[], object], repeats: int = 3) -> float:
    times = []
    for _ in range(repeats):
        gc.collect()
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)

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

Plan = dict[str, Any]
"""A project file's JSON, or a part of it."""


def write_plan(plan: Plan, path: Path) -> Path:
    path.write_text(json.dumps({"format": "planner", "version": 1} | plan), "utf-8")
    return path


def best_known() -> dict[str, dict[str, str]]:
    with (INSTANCES / "best_known.csv").open(encoding="utf-8") as file:
        return {row["file"]: row for row in csv.DictReader(file)}


def compile_kernels() -> None:
    program = "from planner.engine.search.jit import kernels; kernels.compile_now()"
    subprocess.run([sys.executable, "-c", program], check=True)


def run_planner(
    path: Path, seconds: float, *flags: str, environment: dict[str, str] | None = None, checkout: Path = ROOT
) -> dict[str, Any]:
    """The command line's result in a new process, with its `wall` time and peak `megabytes` added."""
    command = [
        sys.executable,
        "-m",
        "planner",
        "solve",
        str(path.resolve()),
        "--json",
        "--workers",
        "2",
        "--time-limit",
        str(seconds),
    ]
    started = time.perf_counter()
    with subprocess.Popen(
        [*command, *flags],
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        cwd=checkout,
        env=os.environ | (environment or {}),
    ) as process:
        assert process.stdout is not None
        output = process.stdout.read()
        usage = os.wait4(process.pid, 0)[2]
    result = json.loads(output) | {"wall": time.perf_counter() - started, "megabytes": usage.ru_maxrss / 1024}
    if result["status"] == "error":
        raise SystemExit(f"{path}: {result['message']}")
    return result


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


def print_heading(*titles: str) -> None:
    """Starts a Markdown table."""
    print()
    print_row(*titles)
    print_row("---", *["---:"] * (len(titles) - 1))

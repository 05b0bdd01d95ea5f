"""Installs Planner into .venv beside this file, and starts it. Needs nothing but Python.

python3 run.py              open an example
python3 run.py ARGUMENTS    as the planner command
python3 run.py test         run the tests; further arguments go to pytest
"""

import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
HOME = ROOT / ".venv"
PYTHON = HOME / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
JAVA = "default-jre-headless"


def install(extras: str) -> None:
    """Again only when pyproject.toml has changed."""
    stamp, wanted = HOME / f"installed{extras}", (ROOT / "pyproject.toml").read_bytes()
    if stamp.exists() and stamp.read_bytes() == wanted:
        return
    print(f"Installing into {HOME}. This takes a minute or two.", file=sys.stderr)
    if not (HOME / "pyvenv.cfg").exists() or not any(PYTHON.parent.glob("pip*")):
        venv.create(HOME, with_pip=True, symlinks=sys.platform != "win32")
    subprocess.run([PYTHON, "-m", "pip", "install", "--quiet", "--editable", f".{extras}"], cwd=ROOT, check=True)
    stamp.write_bytes(wanted)


def install_planner(testing: bool) -> None:
    """Planner works without the extra for native formats, which some systems have no build of."""
    try:
        install("[test]" if testing else "[native]")
    except subprocess.CalledProcessError:
        if testing:
            raise
        print("Trying again without the reader of .mpp and other native formats.", file=sys.stderr)
        install("")
        shutil.copy(HOME / "installed", HOME / "installed[native]")  # So that not every start tries again.


def missing_qt_libraries() -> list[str]:
    plugin = next(HOME.glob("lib/*/site-packages/PySide6/Qt/plugins/platforms/libqxcb.so"), None)
    if plugin is None:
        return []
    trial = [PYTHON, "-c", "import ctypes, sys, PySide6.QtWidgets; ctypes.CDLL(sys.argv[1])", plugin]
    if subprocess.run(trial, capture_output=True, check=False).returncode == 0:
        return []
    return (ROOT / "resources" / "debian-packages.txt").read_text("utf-8").split()


def install_system_packages() -> None:
    """Only where apt manages the system. Elsewhere Planner names what is missing."""
    if not shutil.which("apt-get"):
        return
    if packages := missing_qt_libraries():
        print(f"Qt needs these system packages: {' '.join(packages)}", file=sys.stderr)
        install_with_apt(packages)
    offered = HOME / "java-offered"
    if not (shutil.which("java") or os.environ.get("JAVA_HOME") or offered.exists()):
        print(f"To open .mpp and other native formats, Planner needs the package {JAVA}.", file=sys.stderr)
        install_with_apt([JAVA])
        offered.touch()  # It is optional, so whoever declines is not asked again.


def install_with_apt(packages: list[str]) -> None:
    as_root = [] if os.geteuid() == 0 else ["sudo"]
    if as_root and not (shutil.which("sudo") and sys.stdin.isatty() and input("Install with sudo? [y/N] ") == "y"):
        return
    for words in (["update"], ["install", "--yes", "--no-install-recommends", *packages]):
        subprocess.run([*as_root, "apt-get", "--quiet", *words], check=False)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Planner needs Python 3.11 or later.")
    testing = arguments[:1] == ["test"]
    try:
        install_planner(testing)
    except subprocess.CalledProcessError:
        sys.exit("The installation failed, for the reason above.")
    install_system_packages()
    if not testing:
        return subprocess.call([PYTHON, "-m", "planner", *(arguments or ["--example"])])
    # Once here, instead of once in each test process.
    subprocess.run([PYTHON, "-m", "planner.engine.search.jit.kernels"], check=True)
    return subprocess.call([PYTHON, "-m", "pytest", "-n", "auto", "--maxprocesses", "4", *arguments[1:]], cwd=ROOT)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

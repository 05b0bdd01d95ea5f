"""The saved plan that uses every key of work, pieces, money, changeovers and sharing."""

from planner.formats.project_file import read_project
from planner.model.expansion import expand
from planner.model.schedules.saving import saved_outcome
from tests.plans import ROOT

PATH = ROOT / "tests" / "formats" / "samples" / "version-1-work.plan.json"
PLAN = read_project(PATH.read_bytes())


def saved(project=PLAN):
    return saved_outcome(project, expand(project))

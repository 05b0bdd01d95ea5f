"""The activity grid's entries in the menus and the toolbar."""

from collections.abc import Callable
from functools import partial

from planner.model.edits.activities import outlining
from planner.model.edits.reading.rows import Row
from planner.model.edits.reading.sheet import Sheet
from planner.model.errors import BadValue
from planner.model.project import Project
from planner.ui.commands import SEPARATOR, Command
from planner.ui.editors.activities.columns import NAME
from planner.ui.editors.activities.filters import Driving
from planner.ui.editors.activities.outline_view import OutlineView
from planner.ui.editors.entry.line import commit_typing

CONTEXT_MENU = (
    *("cut", "copy", "paste", "fill_down", SEPARATOR, "add_activity", "duplicate", "delete", SEPARATOR),
    *("indent", "outdent", "move_up", "move_down", SEPARATOR, "link", "unlink", SEPARATOR, "only_drivers"),
)


def _edit(grid: OutlineView, step: str, edit: Callable[[Sheet, list[Row]], Project], in_order: bool = False) -> None:
    """An edit `in_order` goes by which row is above which."""
    if grid.editing:
        commit_typing()
    arrangement, names = grid.activities.arrangement, [row.name for row in grid.chosen()]
    links = len(grid.document.project.links)
    try:
        if in_order and not arrangement.is_plan_order:
            raise BadValue(
                "The rows are sorted, filtered or grouped. Click # in the header and close the filter first."
            )
        grid.document.apply(step, edit(grid.workspace.sheet, grid.chosen()))
    except BadValue as error:
        grid.say(error.text)
        return
    if not set(names) <= set(grid.row_names()):
        grid.select_activities(names)  # They went under a folded summary.
    grid.scrollTo(grid.currentIndex())
    if in_order and len(grid.document.project.links) < links:
        grid.say("Its link with the row above was removed, as a summary cannot be linked to its own activities.")


def _add(grid: OutlineView) -> None:
    commit_typing()
    chosen = grid.chosen()
    project, (name,) = outlining.add_activities(grid.workspace.sheet, [""], chosen[-1] if chosen else None)
    grid.document.apply("Add activity", project)
    grid.show_activity(name, NAME)
    grid.setFocus()
    grid.edit(grid.currentIndex())


def _duplicate(grid: OutlineView) -> None:
    commit_typing()
    project, names = outlining.duplicate(grid.workspace.sheet, grid.chosen())
    grid.document.apply("Duplicate", project)
    grid.select_activities(names)


def grid_commands(grid: OutlineView) -> list[Command]:
    def some() -> bool:
        return bool(grid.document.selection)

    def several() -> bool:
        return len(grid.document.selection) > 1

    def one_scheduled() -> bool:
        return len(grid.document.selection) == 1 and grid.document.shown is not None

    def only_drivers() -> None:
        bar.show_only(Driving(grid.document.selection[0]))

    def outlined() -> bool:
        return bool(grid.activities.sheet.rows.outline.summaries or grid.activities.arrangement.grouped_by)

    bar = grid.search_bar
    indent = partial(_edit, grid, "Indent", outlining.indent, True)
    outdent = partial(_edit, grid, "Outdent", outlining.outdent, True)
    up = partial(_edit, grid, "Move up", partial(outlining.move, down=False), True)
    down = partial(_edit, grid, "Move down", partial(outlining.move, down=True), True)
    link = partial(_edit, grid, "Link", outlining.link_in_turn)
    unlink = partial(_edit, grid, "Unlink", outlining.unlink)
    return [
        Command("add_activity", "&Add Activity", partial(_add, grid), "Ins; Ctrl+Shift+A", "plus"),
        Command("duplicate", "D&uplicate", partial(_duplicate, grid), "Ctrl+Shift+D", "copy-simple", some),
        Command("delete", "&Delete Activity", grid.delete_activities, "Del; Ctrl+Del", "trash", some),
        Command("indent", "&Indent", indent, "Alt+Shift+Right", "arrow-line-right", some),
        Command("outdent", "&Outdent", outdent, "Alt+Shift+Left", "arrow-line-left", some),
        Command("move_up", "Move U&p", up, "Alt+Up", "arrow-up", some),
        Command("move_down", "Move Do&wn", down, "Alt+Down", "arrow-down", some),
        Command("link", "&Link", link, "Ctrl+F2", "link", several, tip="Link each selected activity to the next"),
        Command("unlink", "Unlin&k", unlink, "Ctrl+Shift+F2", "link-break", some),
        Command("fill_down", "&Fill Down", grid.fill_down, "Ctrl+D", "arrow-line-down", some),
        Command("cut", "Cu&t", grid.cut, "Ctrl+X", "scissors", some),
        Command("copy", "&Copy", grid.copy, "Ctrl+C", "copy", some),
        Command("paste", "&Paste", grid.paste, "Ctrl+V", "clipboard"),
        Command("find", "Fi&nd…", partial(bar.open, False), "Ctrl+F", "magnifying-glass"),
        Command("filter", "Filte&r…", partial(bar.open, True), "Ctrl+Shift+F", "funnel", tip="Filter and group"),
        Command("group", "&Group By…", partial(bar.open_menu, bar.group_by), "", "rows"),
        Command("levels", "Outline &Levels…", partial(bar.open_menu, bar.levels), "", "tree-structure", outlined),
        Command("only_drivers", "Show Only What Dri&ves This", only_drivers, "", "path", one_scheduled),
        Command("show_times", "&Times of Day", grid.toggle_times_of_day, checked=lambda: grid.activities.times_of_day),
        Command("columns", "Colu&mns…", grid.choose_columns, "", "columns"),
        Command(
            "expand_all", "E&xpand All", partial(bar.show_levels, None), "Alt+Shift++", "arrows-out-simple", outlined
        ),
        Command(
            "collapse_all", "Collap&se All", partial(bar.show_levels, 1), "Alt+Shift+-", "arrows-in-simple", outlined
        ),
    ]

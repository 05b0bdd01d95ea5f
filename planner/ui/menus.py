"""Where each command stands in the menus and on the toolbar."""

from PySide6.QtWidgets import QMenu, QMenuBar

from planner.ui.commands import Commands

Entries = tuple["str | tuple[str, Entries]", ...]

_EXPORTS: Entries = ("export_workbook", "export_csv", "export_mspdi", "export_icalendar", "-", "export_picture")
_OUTLINE: Entries = ("indent", "outdent", "move_up", "move_down", "-", "expand_all", "collapse_all")
_SHOWN: Entries = (
    "show_links",
    "show_curves",
    "show_held",
    "show_ghosts",
    "show_baseline",
    "show_critical",
    "show_chain",
    "show_times",
)
BAR_MENU: Entries = (
    "pin",
    "reassign",
    "move_earlier",
    "move_later",
    "shorten",
    "lengthen",
    "split",
    "-",
    "why",
    "only_drivers",
    "earlier",
    "details",
)
CHART_MENU: Entries = (*BAR_MENU, "-", "downtime", "capacity", "-", "zoom_fit")
SHOP = "Sh&op"
MENUS: dict[str, Entries] = {
    "&File": (
        "new", "open", "@recent", "@examples", "-", "save", "save_as", "-",
        "plan_settings", "import_data", "update", ("&Export", _EXPORTS), "print", "-", "quit",
    ),
    "&Edit": ("undo", "redo", "-", "cut", "copy", "paste", "fill_down", "-", "find", "filter"),
    "&Activity": (
        "add_activity", "add_recurring", "duplicate", "delete", "-", ("Ou&tline", _OUTLINE), "link", "unlink", "-",
        *BAR_MENU,
    ),
    "&Schedule": (
        "solve", "stop", "replan", "-", "unpin_all", "downtime", "capacity", "-", "set_baseline", "clear_baseline",
        "record_progress",
    ),
    SHOP: (
        "page_shop", "shop_routings", "shop_load", "shop_dispatch", "-", "deliver", "freeze", "-",
        ("&Export", ("export_dates", "export_orders", "export_load")),
    ),
    "&Cases": ("new_case", "next_case", "rename_case", "delete_case", "adopt_case", "-", "compare", "solve_all"),
    "&View": (
        "@pages", "-", "by_activity", "by_resource", "-", "columns", "filter", "group", "levels",
        "-", "zoom_in", "zoom_out", "zoom_fit", "-",
        ("Colour &By", ("colour_by_resource", "colour_by_group", "colour_by_order", "colour_by_product",
                        "colour_by_lateness")),
        ("&Show", _SHOWN),
        "-", "side_panel", "problems", "next_pane", ("&Theme", ("theme_system", "theme_light", "theme_dark")),
    ),
    "&Help": ("manual", "about"),
}  # fmt: skip
TOOLBAR = (
    "new", "open", "save", "-", "undo", "redo", "-", "add_activity", "outdent", "indent", "link", "pin", "-",
    "by_activity", "by_resource", "show_chain", "filter", "-", "zoom_out", "zoom_in", "zoom_fit",
)  # fmt: skip


def fill_menu(menu: QMenu, entries: Entries, commands: Commands, own_menus: dict[str, QMenu]) -> None:
    """Commands that do not exist yet, as no plan has been opened, are left out."""
    for entry in entries:
        if isinstance(entry, tuple):
            fill_menu(inner := QMenu(entry[0], menu), entry[1], commands, own_menus)
            if any(not action.isSeparator() for action in inner.actions()):
                menu.addMenu(inner)
        elif entry in own_menus:
            menu.addMenu(own_menus[entry])
        else:
            commands.fill(menu, [entry])


def fill_menu_bar(bar: QMenuBar, commands: Commands, own_menus: dict[str, QMenu]) -> None:
    bar.clear()
    for title, entries in MENUS.items():
        fill_menu(menu := QMenu(title, bar), entries, commands, own_menus)
        if any(not action.isSeparator() for action in menu.actions()):
            bar.addMenu(menu)

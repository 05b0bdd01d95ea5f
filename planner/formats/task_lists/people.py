"""Tells people from other things by their names, where no header does."""

import re

from planner.formats.tables import words
from planner.formats.tables.columns import Layout
from planner.formats.tables.contents import MOST, Content

_JOINT = re.compile(rf"\s*[,;+&/\n、，]\s*|\s(?:{'|'.join(words.AND)})\s")
_EVERYBODY = words.listed("all, everyone, everybody, alle, todos, tous, tutti, allen, wszyscy, все, 全員, 全体, 전체")
_TITLES = words.listed("mr, mrs, ms, dr, prof, herr, frau, mme, sr, sra")
_OTHER_HEADERS = words.listed("""
    label, tag, categor, kategor, component, depart, skill, tool, techno, location, supplier, vendor, client, customer,
    author, review, approv, contact, stakeholder, sponsor, consulted, informed, watcher""")
"""Over lists that are not of people, or of people who do not do the work."""
_GIVEN_NAMES = frozenset(
    words.listed("""
    adam, ahmed, alex, alexander, ali, alice, amy, ana, andrea, andreas, andres, andrew, anna, anne, antoine, antonio,
    ben, bob, brian, bruno, camila, carlos, carmen, carol, chris, christian, claire, dan, daniel, dave, david, diego,
    elena, emily, emma, eric, eva, fatima, felipe, felix, fernando, florian, francesco, gabriel, george, hannah, hans,
    hugo, ivan, jack, jakub, james, jan, jane, javier, jean, jennifer, jessica, joao, joe, john, jonas, jorge, jose,
    joseph, josh, juan, julia, julian, julie, julien, karen, kate, kevin, laura, lea, lena, leo, li, lisa, luca, lucas,
    luis, lukas, marco, maria, marie, mario, mark, marta, martin, mary, matt, matthew, max, michael, miguel, mike,
    mohamed, mohammed, muhammad, nick, nicolas, nicole, nina, olga, omar, pablo, patrick, paul, paula, pedro, peter,
    pierre, piotr, priya, rafael, rahul, raj, richard, robert, ryan, sam, sara, sarah, sebastian, simon, sofia, sophie,
    stefan, steve, susan, thomas, tim, tom, victor, wei, william""")
)
"""It takes only a few of a team to have a common one."""


def find_people(layout: Layout) -> None:
    """A few names that recur: some of them common ones, or "everybody" is among them, or they team up variously."""
    if "resources" in layout.columns or "resources" in layout.settled:
        return
    for column in layout.unqualified():
        header = layout.table.headers[column]
        if not any(words.has_word(header, stem) for stem in _OTHER_HEADERS) and _lists_people(layout.content(column)):
            layout.guess("resources", column)
            return


def _lists_people(content: Content) -> bool:
    teams = [list(filter(None, _JOINT.split(cell))) for cell in content.cells]
    mentions = [name for team in teams for name in team]
    names = set(mentions)
    shaped = sum(_is_shaped_like_a_name(name) or words.folded(name) in _EVERYBODY for name in mentions)
    if len(names) < 2 or len(names) > MOST * len(mentions) or shaped < 0.9 * len(mentions):
        return False
    common = sum(map(is_personal_name, names))
    pairings = {frozenset(team) for team in teams if len(team) > 1}
    with_everybody = len(pairings) > 1 and any(words.folded(name) in _EVERYBODY for name in names)
    team_up = len(pairings) > 2 and sum([name] in teams for name in frozenset().union(*pairings)) > 1
    return 4 * common >= len(names) or with_everybody or team_up


def _is_shaped_like_a_name(text: str) -> bool:
    parts = text.split()
    return 0 < len(parts) <= 4 and not re.search(r"[\d:]", text) and not (text[0].islower() or parts[-1][0].islower())


def is_personal_name(text: str) -> bool:
    """Whether it has a common given name or a title in it."""
    return any(word in _GIVEN_NAMES or word in _TITLES for word in map(words.folded, re.split(r"[\s.,-]+", text)))

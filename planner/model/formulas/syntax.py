"""Parses formulas into trees."""

import re
from collections.abc import Iterator
from fractions import Fraction
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any

from msgspec import Struct

from planner.model import limits
from planner.model.control import paced, tick
from planner.model.errors import BadValue
from planner.model.numbers import Number, in_range

if TYPE_CHECKING:
    from lark import Lark, Token

KEYWORDS = frozenset(["if", "then", "elseif", "else", "endif", "and", "or", "xor", "not", "in"])
IDENTIFIER = re.compile(r"[^\W\d]\w*")
CIRCULAR = ("++", "--")
ADDITIVE = ("+", "-", *CIRCULAR)
ITERATIVE = frozenset(["sum", "min", "max", "forall", "count", "exists", "first", "last"])
"""The functions that run over a binding, and may be written with square brackets."""
UNITS = {
    spelling: unit
    for unit, short in [("minute", "min"), ("hour", "h"), ("day", "d"), ("week", "w"), ("month", "mon"), ("year", "y")]
    for spelling in (unit, unit + "s", short)
}

# Operators bind as in AIMMS, `$` tightest.
_GRAMMAR = r"""
?start: filtered | expr ":" expr -> selection
?filtered: expr | expr "|" expr -> filter
?expr: disjunction | disjunction (XOR disjunction)+ -> chain
?disjunction: conjunction | conjunction (OR conjunction)+ -> chain
?conjunction: negation | negation (AND negation)+ -> chain
?negation: comparison | NOT negation -> prefix
?comparison: membership | membership (RELATION membership)+ -> chain
?membership: sum | sum IN sum -> chain
?sum: product | product (_sign product)+ -> chain
?product: signed | signed ((TIMES | OVER) signed)+ -> chain
?signed: power | _sign signed -> prefix
?power: guarded | guarded (CARET exponent)+ -> chain
?exponent: guarded | _sign exponent -> prefix
_sign: PLUS | MINUS | LEAD | LAG
?guarded: timed | timed (DOLLAR timed)+ -> chain
?timed: atom | timed SQUARE argument ("," argument)* "]" -> bracketed
?atom: NUMBER -> number
    | LABEL -> label
    | NAME [arguments] -> reference
    | NAME [arguments] "." NAME [arguments] -> suffixed
    | "(" filtered ")"
    | "(" expr ("," expr)+ ")" -> group
    | BRACE (filtered ("," expr)*)? "}" -> listing
    | BRACE expr ".." expr "}" -> span
    | IF expr "then"i expr ("elseif"i expr "then"i expr)* ("else"i expr)? "endif"i -> choice
arguments: "(" argument ("," argument)* ")"
?argument: filtered | NAME ":" filtered -> named

IF: "if"i
XOR: "xor"i
OR: "or"i
AND: "and"i
NOT: "not"i
IN: "in"i
PLUS: "+"
MINUS: "-"
LEAD: "++"
LAG: "--"
CARET: "^"
SQUARE: "["
TIMES: "*"
OVER: "/"
DOLLAR: "$"
BRACE: "{"
RELATION: /<=|>=|<>|<|>|=/
NAME: /(cp::)?[^\W\d]\w*/i
NUMBER: /(\d+(\.\d+)?|\.\d+)([eE][+-]?\d+)?/
LABEL: /'(\\.|[^'\\])*'/s | /"(\\.|[^"\\])*"/s
COMMENT: /![^\n]*/ | /\/\*.*?\*\//s
%ignore /\s+/
%ignore COMMENT
"""


class Tree(Struct, frozen=True):
    """`offset` is where it starts in the text, from 0."""

    offset: int


class Literal(Tree, frozen=True):
    value: Number | str


class Reference(Tree, frozen=True):
    """A name, perhaps with arguments and a suffix. Functions are written the same way."""

    name: str
    arguments: tuple[Tree, ...] = ()
    suffix: str | None = None
    bracketed: "Reference | None" = None
    """The `d` of `count[d]`: an index if `count` is the function, and a unit if the plan declares that name."""


class Compound(Tree, frozen=True):
    """`form` is the grammar's name for it. `words` has its operators, unit or argument name."""

    form: str
    parts: tuple[Tree, ...]
    words: tuple[str, ...] = ()


def is_form(tree: Tree, form: str) -> bool:
    return isinstance(tree, Compound) and tree.form == form


def subtrees(tree: Tree) -> tuple[Tree, ...]:
    return tree.parts if isinstance(tree, Compound) else tree.arguments if isinstance(tree, Reference) else ()


def is_identifier(name: str) -> bool:
    return IDENTIFIER.fullmatch(name) is not None and name.casefold() not in KEYWORDS


def quote(label: str) -> str:
    """The label as a formula writes it."""
    return "'" + label.replace("\\", "\\\\").replace("'", "\\'") + "'"


def unquote(token: str) -> str:
    return re.sub(r"""\\(['"\\])""", r"\1", token[1:-1])


def _is_bare_name(tree: Tree) -> bool:
    return isinstance(tree, Reference) and not tree.arguments and not tree.suffix


class _TreeBuilder:
    """Lark calls the method named after each rule as it reduces, so deep text needs no recursion."""

    def number(self, items: list[Any]) -> Tree:
        tick()
        (token,) = items
        _, _, exponent = token.lower().partition("e")
        try:
            if len(token) > 60 or abs(int(exponent or 0)) > 60:
                raise BadValue(f"A number is beyond the limit of ±{limits.NUMBER:,}, or has too many digits.")
            return Literal(token.start_pos, in_range(Fraction(token)))
        except BadValue as error:
            raise BadValue(error.text, token.start_pos) from None

    def label(self, items: list[Any]) -> Tree:
        tick()
        return Literal(items[0].start_pos, unquote(items[0]))

    def arguments(self, items: list[Any]) -> tuple[Tree, ...]:
        return tuple(items)

    def reference(self, items: list[Any]) -> Tree:
        tick()
        return Reference(items[0].start_pos, str(items[0]), items[1] or ())

    def suffixed(self, items: list[Any]) -> Tree:
        tick()
        name, before, suffix, after = items
        return Reference(name.start_pos, str(name), (before or ()) + (after or ()), str(suffix))

    def bracketed(self, items: list[Any]) -> Tree:
        head, bracket, *inside = items
        unit = inside[0].name.casefold() if len(inside) == 1 and _is_bare_name(inside[0]) else None
        if _is_bare_name(head) and head.name.casefold() in ITERATIVE:
            if unit not in UNITS:
                return Reference(head.offset, head.name, tuple(inside))
            head = Reference(head.offset, head.name, bracketed=inside[0])
        if unit is None:
            cause = "Square brackets hold a unit, as in 7[day], or follow sum, forall and their like."
            raise BadValue(cause, bracket.start_pos)
        return Compound(head.offset, "quantity", (head,), (unit,))

    def chain(self, items: list[Any]) -> Tree:
        parts, words = tuple(items[::2]), tuple(word.casefold() for word in items[1::2])
        head = parts[0]
        # Generated sums come as ((a + b) + c) + d; flat, they stay within the nesting limit.
        if words[0] in ADDITIVE and is_form(head, "chain") and head.words[0] in ADDITIVE:
            parts, words = head.parts + parts[1:], head.words + words
        return Compound(head.offset, "chain", parts, words)

    def __getattr__(self, form: str) -> Any:
        if form not in ("selection", "filter", "prefix", "group", "listing", "span", "choice", "named"):
            raise AttributeError(form)

        def build(items: list[Any]) -> Tree:
            offset = items[0].offset if isinstance(items[0], Tree) else items[0].start_pos
            words = tuple(item.casefold() for item in items if not isinstance(item, Tree))
            return Compound(offset, form, tuple(item for item in items if isinstance(item, Tree)), words)

        return build


_PLAIN_LABEL = re.compile(r"'[^'\\]*'")


@cache
def _parser() -> "Lark":
    from lark import Lark  # Many plans hold nothing but names, labels and numbers.

    return Lark(_GRAMMAR, parser="lalr", lexer="basic", transformer=_TreeBuilder())


@lru_cache(maxsize=50_000)
def parse(text: str) -> Tree:
    if is_identifier(text):
        return Reference(0, text)
    if len(text) > limits.FORMULA_CHARACTERS:
        raise BadValue(f"The formula is longer than the limit of {limits.FORMULA_CHARACTERS:,} characters.")
    if _PLAIN_LABEL.fullmatch(text):
        return Literal(0, text[1:-1])
    from lark import UnexpectedCharacters, UnexpectedToken

    try:
        tree: Any = _parser().parse(text)
    except UnexpectedCharacters as error:
        cause = "This quote is never closed." if error.char in "'\"" else f"'{error.char}' has no meaning here."
        raise BadValue(cause, error.pos_in_stream) from None
    except UnexpectedToken as error:
        raise _unexpected(error.token, error.accepts or error.expected, text) from None
    _limit_nesting(tree)
    assert isinstance(tree, Tree)
    return tree


def _unexpected(token: "Token", expected: set[str], text: str) -> BadValue:
    closers = {"RPAR": ")", "RBRACE": "}", "RSQB": "]", "THEN": "then", "ENDIF": "endif"}
    missing = next((f"'{word}'" for name, word in closers.items() if name in expected), None)
    opening = (token.start_pos or 0) - (token.type == "TIMES")
    if token.type in ("TIMES", "OVER") and text.startswith("/*", opening):
        return BadValue("This comment is never closed. End it with */.", opening)
    if token.type != "$END":
        hint = " Equality is a single '='." if text[: token.end_pos].endswith("==") else ""
        return BadValue(f"'{token}' is not expected here.{hint}", token.start_pos)
    if not text.strip():
        return BadValue("The formula is empty.", 0)
    return BadValue(f"The formula ends too soon: {missing or 'a value'} is missing.", len(text.rstrip()))


def _limit_nesting(tree: Tree) -> None:
    level = [tree]
    for _ in range(limits.FORMULA_NESTING):
        if not (level := [part for parent in paced(level) for part in subtrees(parent)]):
            return
    raise BadValue(f"The formula nests deeper than the limit of {limits.FORMULA_NESTING}.", level[0].offset)


def tokens(text: str) -> Iterator["Token"]:
    """The tokens of the text, comments too, as far as it can be read."""
    from lark import UnexpectedCharacters

    try:
        yield from _parser().lex(text, dont_ignore=True)
    except UnexpectedCharacters:
        return

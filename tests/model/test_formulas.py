import random
from fractions import Fraction

import pytest

from planner.model.errors import PlanError
from planner.model.expansion import expand
from tests.plans import dated, machine, plan, solved, times

DATA = {
    "sets": [
        {"name": "Colours", "indices": ["c", "e"], "elements": ["red", "green", "it's blue"]},
        {"name": "Warm", "indices": ["w"], "elements": ["green", "red"], "subset_of": "Colours"},
        {"name": "Odd", "indices": ["n"], "elements": [5, 1, 3]},
        {"name": "Dearer", "for": "c | c <> 'green'", "definition": "{e | price(e) > price(c)}"},
        {"name": "UpTo", "for": "n", "definition": "{1 .. n}"},
        {"name": "SoFar", "for": "c", "definition": "SoFar(c - 1) + {c}", "subset_of": "Colours"},
    ],
    "parameters": [
        {"name": "price", "for": "c", "data": [["red", 1.5], ["green", "2 * 2"]], "default": 7},
        {"name": "favourite", "range": "Colours", "definition": "'green'"},
        {"name": "best", "range": "Odd", "definition": 3},
        {"name": "total", "for": "c", "definition": "price(c) + total(c - 1)"},
    ],
    "activities": [{"name": "job", "for": "c | c <> 'red'", "length": 1}],
}


def value_of(formula):
    return expand(dated(objectives=[{"minimize": formula}], **DATA)).objectives[0].expression


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("0.1 + 0.2", Fraction(3, 10)),
        ("1 / 3 * 3 - -2", 3),
        ("ceil(1.3 * 10) + floor(-0.5)", 12),
        ("div(-7, 2) * 10 + mod(-7, 2)", -39),
        ("abs(2 - 5) + min(4, 2, 9) + MAX(1, 2) ! a comment", 7),
        ("1 + 5 $ (2 > 3)", 1),
        ("(1 <= 2 <= 2) + (1 < 3 < 2) * 10", 1),
        ("(1 xor 1) + (not 0 and 5) * 10", 10),
        ("if 0 then 1 elseif 2 then 20 else 3 endif", 20),
        ("if 0 then 1 endif", 0),
        ("forall(c, if c = 'red' then price(c) < 2 endif)", 1),
        ("2[week] + (1 + 2)[days] + 48[hour]", 19),
        ("'2027-03-10'", 10),
        ("TimeslotCharacteristic('2027-03-10', 'weekday') * 100 + TimeslotCharacteristic(1, 'week')", 309),
        ("sum(c, price(c))", Fraction(25, 2)),
        ("price('it\\'s blue') + PRICE(favourite)", 11),
        ("total(last(Colours))", Fraction(25, 2)),
        ("count((c, e) | c < e) + exists(c | price(c) > 9) * 10", 3),
        ("max(c | c <> last(Colours), price(c)) + min(c | 0, 5)", 4),
        ("sum(c, ord(c) $ (c - 1 = 'red'))", 2),
        ("count(c | c + 5 = c + 5)", 0),
        ("sum(w, ord(w) * price(w))", 7),
        ("first(Odd) * 100 + element(Odd, 3) * 10 + sum(n | n = 1, ord(n))", 532),
        ("card({1 .. 10} - {2, 3} * {3, 4} + {20})", 10),
        ("card(Colours - Warm) + card({c | price(c) > 1.5}) * 10", 21),
        ("('red' in Warm) + (4 in Odd) * 10 + ('2027-03-06' in Week) * 100", 1),
        ("card(Week * {'2027-03-01' .. '2027-03-14'})", 10),
        ("sum(c in Warm, 1)", 2),
        ("job('red').End + job.Present('red') + cp::ActivityEnd(job('red'), 9)", 9),
        ("EndBeforeBegin(job('red'), job('green'), 99)", 1),
        ("(" * 150 + "1" + " + 1)" * 150, 151),
        ("5--1", 6),
        ("5++1 + --2 + 2*--3 + (5---1) + 1--2*3", 25),
        ("price('green')--1", 5),
        ("sum(c, ord(c) * 10^ord(c++1))", 2130),
        ("sum(c, ord(c) * 10^ord(c -- 4))", 1320),
        ("sum(w | w = 'red', w++1 = 'green') + (favourite--1-1 = favourite--2)", 1),
        ("sum(n, n * 10^ord(n--1, Odd))", 5310),
        ("(best++1) * 100 + (first(Odd)--1--1) * 10 + (last(n | n < 3)++1)", 513),
        ("(last(UpTo(5))++2) * 10 + (element(Odd, 2)++1 + 1)", 24),
        ("'2027-03-10'--2", 8),
        ("first(c | price(c) > 2) = 'green' and last(c | price(c) < 5) = 'green'", 1),
        ("first(n | n < 5) * 10 + last(n) + (first(c | 0) = first(c | 0))", 13),
        ("round(2.5) * 100 + round(-0.5) + round(0.49)", 299),
        ("round(1250, -2) + round(2.345, 2) + round(1 / 3, decimals: 1)", Fraction("1302.65")),
        ("-2^2 + 2 * 3^2 + 2^3^2", 78),
        ("2^-2 + 0^0 + 5^2$0", Fraction(9, 4)),
        ("27^(1/3) + (-2)^3 + 0.25^0.5", Fraction(-9, 2)),
        ("round(100 * 1.05^20, 2) + round(2^0.5, 3) + round(1.001^1000)", Fraction("269.744")),
        ("1 /* one * ! ' \n two */ + 2 /**/ * 3 ! /* \n + ('/*' = '/*')", 8),
        ("sum[c, price(c)] + MAX[n, n] + count[(c, e) | c < e] + count[c] + cp::abs(0)", Fraction(47, 2)),
        ("sum[n, n[day]] + sum[n, n][week] + forall[n, n > 0] + first[n | n < 5]", 74),
        ("count[w] + exists[w]", 3),
        ("card(Dearer('red')) * 10 + card(Dearer('green'))", 20),
        ("sum(c, sum(e in Dearer(c), price(e))) + ('red' in Dearer('red'))", 11),
        ("count((c, e in SoFar(c))) * 10 + card({e in SoFar('green')})", 62),
        ("first(Dearer('red')) = 'green' and last(UpTo(3) * Odd) = 3", 1),
    ],
)
def test_values(formula, expected):
    assert value_of(formula) == expected


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("1 + prise('red')", ["'prise'", "'price'", "column 5"]),
        ("price('gren')", ["'gren' is not an element of Colours", "'green'", "column 7"]),
        ("sum(c | c = 'Red', 1)", ["'Red' is not an element"]),
        ("sum(c | c in {'rde'}, 1)", ["'rde' is not an element"]),
        ("if 0 then typo endif", ["'typo'"]),
        ("price(c)", ["'c' is not bound"]),
        ("price", ["takes 1 index"]),
        ("sum(n, price(n))", ["runs over Odd"]),
        ("job('green')", ["Add .Begin"]),
        ("job('green').Ende", ["'End'"]),
        ("(1 + 2", ["')' is missing", "column 7"]),
        ("1 == 2", ["single '='"]),
        ("'open", ["never closed"]),
        ("1 / (2 - 2)", ["Division by zero"]),
        ("1 / job('green').End", ["div()"]),
        ("ceil(job('green').End)", ["known before solving"]),
        ("1[month]", ["no fixed number"]),
        ("Span(job('green'), c, job(c))", ["whole constraint"]),
        ("ActivityEnd(job('green'), absentvalu: 1)", ["'absentValue'"]),
        ("1e999", ["beyond the limit"]),
        ("999999999 * 999999999", ["beyond the limit"]),
        ("abs(" * 200 + "1" + ")" * 200, ["nests deeper"]),
        ("__import__('os')", ["Unknown name"]),
        ("1 + /* open", ["comment is never closed", "column 5"]),
        ("1 /* open", ["comment is never closed", "column 3"]),
        ("price['red']", ["Square brackets", "column 6"]),
        ("sum[c, price(c))", ["')' is not expected"]),
        ("first((c, e) | c < e)", ["one index"]),
        ("favourite++0.5", ["whole places"]),
        ("(-8)^0.5", ["whole powers"]),
        ("0^-1", ["Division by zero"]),
        ("9^999999999", ["beyond the limit"]),
        ("2^job('green').End", ["known before solving"]),
        ("job('green').End^0.5", ["whole powers"]),
        ("round(1, 999999999)", ["from -18 to 18"]),
        ("card(Dearer)", ["takes 1 index"]),
    ],
)
def test_errors_give_the_declaration_the_column_and_the_cause(formula, words):
    with pytest.raises(PlanError) as raised:
        value_of(formula)
    (finding,) = raised.value.findings
    assert finding.where == "/objectives/0/minimize"
    assert all(word in finding.text for word in words), finding.text


def test_a_running_total_may_be_thousands_of_elements_deep():
    project = plan(
        sets=[{"name": "Numbers", "indices": ["n"], "definition": "{1 .. 3000}"}],
        parameters=[{"name": "rest", "for": "n", "definition": "n + rest(n + 1)"}],
        objectives=[{"minimize": "rest(1)"}],
    )
    assert expand(project).objectives[0].expression == 3000 * 3001 // 2


def test_a_link_or_structure_written_as_a_formula_is_the_same_rule_as_a_row():
    rules = ["forall(c, EndBeforeBegin(job(c), job(c + 1), 2))", "Span(all, c, job(c))"]
    activities = [*DATA["activities"], {"name": "all"}]
    problem = expand(dated(**DATA | {"activities": activities}, constraints=[{"definition": rule} for rule in rules]))
    assert [(link.kind, link.source, link.target, link.delay) for link in problem.links] == [
        ("end_before_begin", 0, 1, 2)
    ]
    assert [(each.kind, each.parent, each.members) for each in problem.structures] == [("span", 2, (0, 1))]
    assert not problem.constraints


def test_a_variable_may_be_an_element_and_index_a_table():
    project = dated(
        variables=[{"name": "pick", "range": "Colours"}, {"name": "cost", "definition": "price(pick) / 4"}],
        constraints=[{"definition": "pick <> last(Colours) and pick < favourite"}],
        objectives=[{"maximize": "cost"}],
        **DATA,
    )
    assert solved(project).best.schedule.variables == (1, Fraction(3, 8))


def test_a_divisor_may_be_zero_only_where_the_division_does_not_count():
    def least_x(objective):
        return solved(
            plan(variables=[{"name": "x", "range": [0, 3]}], objectives=[{"minimize": objective}])
        ).best.schedule.variables

    assert least_x("x + div(1, x) * 0.1") == (1,)
    assert least_x("x + (if x > 0 then div(1, x) endif)") == (0,)


def test_the_neighbour_functions_have_their_defaults():
    project = plan(
        activities=[{"name": "a", "length": 2}, {"name": "b", "length": 1, "optional": True}],
        resources=[machine("m", "ab", window=[3, 20])],
        constraints=[{"definition": "not b.Present"}],
        objectives=[
            {"minimize": f"{name}(m, {activity})"}
            for name in ("BeginOfNext", "EndOfPrevious", "SizeOfNext")
            for activity in "ab"
        ],
    )
    best = solved(project).best
    assert (best.objectives, times(best)) == ((20, 0, 3, 0, 0, 0), {"a": (3, 5)})


def test_optional_work_counts_what_may_be_left_out_but_no_option():
    tasks = [{"name": name, "length": 2, "optional": name != "must"} for name in ("must", "a", "b", "choice", "x", "y")]
    choice = [{"definition": "Alternative(choice, c | c = 'red', x)"}]
    parts = {"sets": DATA["sets"][:1], "activities": tasks, "constraints": [*choice, {"definition": "not b.Present"}]}
    outcome = solved(plan(**parts, objectives=[{"maximize": "optional_work"}]))
    assert outcome.best.objectives == (3,)
    with pytest.raises(PlanError, match="only be used in an objective"):
        expand(plan(constraints=[{"definition": "optional_work >= 1"}]))


def test_a_declared_name_wins_over_a_function():
    parameters = [{"name": "first", "definition": 3}, {"name": "round", "for": "n", "definition": "n + 0.5"}]
    objectives = [{"minimize": "first[week] + round(3) + first(Odd) + cp::round(0.5)"}]
    project = dated(sets=DATA["sets"][2:3], parameters=parameters, objectives=objectives)
    assert expand(project).objectives[0].expression == Fraction(61, 2)


def test_slots_go_round_the_timeline_or_their_own_set():
    project = plan(
        timeline={"kind": "integers", "first": 0, "last": 9, "indices": ["t"]},
        sets=[{"name": "Even", "indices": ["v"], "definition": "{t | mod(t, 2) = 0}"}],
        objectives=[{"minimize": f} for f in ("sum(t | t = 0, t--1)", "sum(t | t = 9, t++3)", "sum(v | v = 2, v--2)")],
    )
    assert [each.expression for each in expand(project).objectives] == [9, 2, 8]


def test_what_the_solver_decides_can_be_lagged_and_raised():
    project = dated(
        variables=[
            {"name": "pick", "range": "Colours"},
            {"name": "some", "range": "Odd"},
            {"name": "x", "range": [-5, 5]},
        ],
        constraints=[{"definition": "pick++1 = 'red' and some--1 = 3 and x^3 = -27"}],
        **DATA,
    )
    assert solved(project).best.schedule.variables == (3, 5, -3)


def test_a_variable_takes_its_range_from_a_formula():
    project = dated(
        variables=[
            {"name": "x", "for": "n", "range": "{-1..2 * n}"},
            {"name": "y", "range": "{2, 7}"},
            {"name": "pick", "for": "c | c <> 'red'", "range": "SoFar(c) - {'red'}"},
        ],
        constraints=[{"definition": "y < 7 and pick('red') <> 'green'"}],
        objectives=[{"maximize": "sum(n, x(n)) + y + sum(c, price(pick(c)))"}],
        **DATA,
    )
    assert solved(project).best.schedule.variables == (10, 2, 6, 2, 1, 2)


@pytest.mark.parametrize(
    ("keys", "where", "words"),
    [
        ({"variables": [{"name": "x", "range": "{3 .. 1}"}]}, "/variables/0/range", "empty"),
        ({"variables": [{"name": "x", "range": "{1 .. x}"}]}, "/variables/0/range", "itself"),
        ({"variables": [{"name": "x", "range": "{1 .. typo}"}]}, "/variables/0/range", "'typo'"),
        ({"sets": [{"name": "S", "for": "n", "definition": "S(n++1)"}]}, "/sets/0/definition", "itself"),
        ({"sets": [{"name": "S", "for": "n", "definition": "n"}]}, "/sets/0/definition", "A set is needed"),
        ({"sets": [{"name": "S", "for": "n", "indices": ["s"]}]}, "/sets/0/indices", "no indices"),
        ({"sets": [{"name": "S", "for": "typo"}]}, "/sets/0/for", "not an index"),
        ({"sets": [{"name": "S", "for": "n", "definition": "{n + 2}", "subset_of": "Odd"}]}, "/sets/0", "n = 5"),
        (
            {"sets": [{"name": "S", "for": "n"}], "variables": [{"name": "x", "range": "S"}]},
            "/variables/0/range",
            "family",
        ),
    ],
)
def test_errors_in_indexed_sets_and_ranges(keys, where, words):
    with pytest.raises(PlanError) as raised:
        expand(plan(**keys | {"sets": [*keys.get("sets", []), DATA["sets"][2]]}))
    (finding,) = raised.value.findings
    assert (finding.where, words in finding.text) == (where, True), finding.text


def test_a_binding_with_limits_gives_what_trying_every_element_gives():
    rng = random.Random(1)
    for _ in range(150):
        numbers = rng.sample(range(-4, 9), 6)
        sets = [{"name": "N", "indices": ["i", "u"], "elements": rng.choice([numbers, sorted(numbers)])}]
        forms = ["u {r} {x}", "{x} {r} u", "{x} {r} u {r} 5", "i {r} 2", "u in {{i .. 4}}", "mod(u, 2)", "u {r} u * i"]
        parts = (
            rng.choice(forms).format(r=rng.choice(["<", "<=", "=", ">=", ">", "<>"]), x=rng.choice(["i", "i / 2", "3"]))
            for _ in range(rng.randint(1, 3))
        )
        condition = " and ".join(parts)
        # `or 0` hides the limits.
        families = [{"name": "a", "for": f"(i, u) | {condition}"}, {"name": "b", "for": f"(i, u) | {condition} or 0"}]
        names = [each.name for each in expand(plan(sets=sets, activities=families)).activities]
        assert [name[1:] for name in names if name[0] == "a"] == [name[1:] for name in names if name[0] == "b"]


def test_a_moving_window_over_a_long_set_stays_within_the_limit_on_work():
    project = plan(
        sets=[{"name": "Hours", "indices": ["t", "u"], "definition": "{1 .. 4000}"}],
        parameters=[{"name": "cost", "for": "t", "definition": "sum(u | u >= t and u < t + 2, u)"}],
        variables=[{"name": name, "range": "Hours"} for name in "xy"],
        objectives=[{"minimize": "cost(x)"}, {"minimize": "cost(y)"}],
    )
    first, second = (each.expression for each in expand(project).objectives)
    assert dict(first.table) == {t: 2 * t + 1 for t in range(1, 4000)} | {4000: 4000}
    assert first.table is second.table


def test_a_table_may_be_indexed_by_several_decisions():
    project = dated(
        sets=DATA["sets"],
        parameters=[*DATA["parameters"], {"name": "gain", "for": "(n, c)", "definition": "price(c) * mod(n, 5)"}],
        variables=[{"name": "x", "range": [0, 9]}, {"name": "y", "range": [0, 9]}, {"name": "pick", "range": "Warm"}],
        constraints=[{"definition": "gain(y, 'red') = 1.5"}],
        objectives=[{"maximize": "gain(x, pick)"}],
    )
    best = solved(project).best
    assert (best.objectives, best.schedule.variables) == ((12,), (3, 1, 1))

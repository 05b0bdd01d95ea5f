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
    ],
    "parameters": [
        {"name": "price", "for": "c", "data": [["red", 1.5], ["green", "2 * 2"]], "default": 7},
        {"name": "favourite", "range": "Colours", "definition": "'green'"},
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
    parts = {"sets": DATA["sets"], "activities": tasks, "constraints": [*choice, {"definition": "not b.Present"}]}
    outcome = solved(plan(**parts, objectives=[{"maximize": "optional_work"}]))
    assert outcome.best.objectives == (3,)
    with pytest.raises(PlanError, match="only be used in an objective"):
        expand(plan(constraints=[{"definition": "optional_work >= 1"}]))

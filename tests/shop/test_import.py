"""Orders and routings are read from workbooks, several files and flat tables, in several languages."""

from datetime import datetime, time

import pytest

from planner.formats.shops.shifts import read_week
from planner.model.errors import BadValue, PlanError
from planner.model.expansion import expand
from planner.model.updates.shop_resources import week_text
from tests.shop.shops import SAMPLES, imported, operations, write_workbook

DUE = datetime(2027, 1, 13)
SHAFT = {"7#10": {"Saw": 60}, "7#20": {"L1": 120, "L2": 120}}


def texts(opened):
    return "\n".join(map(str, opened.report))


def csv(tmp_path, text, name="flat.csv"):
    (tmp_path / name).write_text(text, "utf-8")
    return tmp_path / name


@pytest.mark.parametrize("day", [1, 2])
def test_the_flat_table_gives_the_same_operations_as_the_workbook(day):
    book, flat = (imported(SAMPLES / name) for name in (f"orders-day{day}.xlsx", f"operations-day{day}.csv"))
    assert book.format == flat.format == "shop" and not book.report
    assert operations(book.project) == operations(flat.project) and book.project.orders == flat.project.orders
    assert operations(book.project)["SO-1001#30"] == {"Lathe 1": 290, "Lathe 2": 290}
    assert set(book.project.routings) == set(flat.project.routings)


HEADERS = {
    "en": "Job #|Part No.|Order Qty|Required By|Op|Resource|Set-up Mins|Run Mins/Pc",
    "erp": "Prod. Order No.|Item No.|Quantity|Due Date|Operation No.|Work Center No.|Setup Time|Run Time",
    "terse": "JobNum|PartNum|ProdQty|ReqDueDate|OprSeq|Work Ctr|EstSetMins|MinutesPerPiece",
    "bom": "Reference|Product|Quantity To Produce|Deadline|Sequence|Work Center|Setup Time|Duration per unit",
    "de": "Auftragsnr.|Artikel|Menge|Liefertermin|Arbeitsgang|Arbeitsplatz|Rüstzeit (min)|Min. je Stück",
    "sap": "Auftrag|Material|Sollmenge|Eckendtermin|Vorgang|Maschine|tr [min]|te [min]",
    "fr": "N° OF|Article|Qté|Date de livraison|Phase|Poste de charge|Réglage (min)|Temps unitaire (min)",
    "es": "Pedido|Producto|Cantidad|Fecha de entrega|Operación|Centro de trabajo|Preparación (min)|Min por pieza",
    "pt": "Ordem|Produto|Quantidade|Prazo|Operação|Máquina|Setup (min)|Minutos por peça",
    "it": "Commessa|Articolo|Quantità|Data consegna|Fase|Macchina|Attrezzaggio (min)|Min al pezzo",
    "nl": "Order|Artikel|Aantal|Leverdatum|Bewerking|Werkplek|Omsteltijd (min)|Min per stuk",
    "pl": "Zlecenie|Wyrób|Ilość|Termin|Operacja|Stanowisko|Przezbrojenie (min)|Min na sztukę",
    "cs": "Zakázka|Výrobek|Množství|Termín|Operace|Pracoviště|Seřízení (min)|min/ks",
    "tr": "Sipariş|Ürün|Miktar|Teslim tarihi|Operasyon|Makine|Hazırlık (dk)|Birim süre (dk)",
    "ru": "Заказ|Изделие|Количество|Срок|Операция|Станок|Наладка, мин|Мин/шт",
    "zh": "订单号|产品|数量|交货日期|工序|设备|准备时间(分钟)|单件工时(分钟)",
    "ja": "注文番号|製品|数量|納期|工程|設備|段取り時間(分)|1個あたり時間(分)",
}


@pytest.mark.parametrize("language", HEADERS)
def test_languages(language, tmp_path):
    headers = HEADERS[language].split("|")
    steps = [[10, "Saw", 20, 4], [20, "L1/L2", 30, 9]]
    sheets = {
        "A": [["Export"], [], headers[:4], [7, "Shaft", 10, DUE]],
        "B": [[headers[1], *headers[4:]], *(["Shaft", *row] for row in steps)],
    }
    flat = {"C": [headers, *([7, "Shaft", 10, DUE, *row] for row in steps)]}
    for name, book in (("book.xlsx", sheets), ("flat.xlsx", flat)):
        plan = imported(write_workbook(tmp_path / name, book)).project
        assert operations(plan) == SHAFT and plan.orders[0].due == "2027-01-13"


@pytest.mark.parametrize(
    ("header", "cell", "minutes"),
    [
        ("Cycle time (s)", 20, 10),
        ("Hours per piece", 0.05, 90),
        ("Pieces per hour", 90, 20),
        ("Stück/h", 180, 10),
        ("Std time (min)", 2, 60),
        ("Temps d'usinage", 2, 60),
        ("Machine hours", 0.1, 180),
        ("Hours per 100", 5, 90),
        ("Time per piece", "1,5 min", 45),
        ("Time per piece", time(0, 2, 30), 75),
        ("Time per piece", "２．５", 75),
        ("Duration", "1h 30", 90),
    ],
)
def test_units_of_time(header, cell, minutes, tmp_path):
    rows = [["Order", "Product", "Qty", "Op", "Machine", header], ["A", "Pin", 30, 10, "Saw", cell]]
    assert operations(imported(write_workbook(tmp_path / "a.xlsx", {"A": rows})).project) == {"A#10": {"Saw": minutes}}


@pytest.mark.parametrize(
    ("text", "week"),
    [
        ("Mon-Fri 06:00-22:00", "Mon–Fri 06:00–22:00"),
        ("Mo–Fr 6-14, 14-22 Uhr; Sa 6-12", "Mon–Fri 06:00–14:00, 14:00–22:00; Sat 06:00–12:00"),
        ("du lundi au vendredi 8h-17h30", "Mon–Fri 08:00–17:30"),
        ("L-V 7:00 a 15:00", "Mon–Fri 07:00–15:00"),
        ("seg-sex 06:00-22:00", "Mon–Fri 06:00–22:00"),
        ("ma-vr 06.00-22.00", "Mon–Fri 06:00–22:00"),
        ("Пн-Сб 08:00-20:00", "Mon–Sat 08:00–20:00"),
        ("周一至周五 08:00-17:00", "Mon–Fri 08:00–17:00"),
        ("6am to 2pm Mon, Wed", "Mon 06:00–14:00; Wed 06:00–14:00"),
        ("Sun-Thu 22:00-06:00", "Mon–Thu 22:00–06:00; Sun 22:00–06:00"),
        ("24/7", "Mon–Sun 00:00–24:00"),
        ("2 shifts", "Mon–Fri 06:00–14:00, 14:00–22:00"),
        ("Früh + Spät", "Mon–Fri 06:00–14:00, 14:00–22:00"),
    ],
)
def test_shifts(text, week):
    assert week_text(read_week(text, {})) == week


@pytest.mark.parametrize("text", ["sometimes", "Xy-Zz 06:00-14:00", "06:00-25:00"])
def test_shifts_that_cannot_be_read_are_refused(text):
    with pytest.raises(BadValue):
        read_week(text, {})


def test_a_whole_shop_with_operators_by_shift_work_centres_an_oven_and_changeovers(tmp_path):
    sheets = {
        "Schichten": [["Schicht", "Beginn", "Ende"], ["F", time(5), time(13)], ["S", time(13), time(21)]],
        "Maschinen": [
            ["Nr", "Arbeitsplatz", "Schichten", "Typ", "Kapazität"],
            ["D1", "Drehen", "F, S", None, None],
            ["D2", "Drehen", "F", None, None],
            ["H1", "Härten", "24/7", "Ofen", 200],
        ],
        "Personal": [["Qualifikation", "Schicht", "Anzahl"], ["Einrichter", "F", 2], ["Einrichter", "S", 1]],
        "Arbeitspläne": [
            ["Artikel", "AG", "Bezeichnung", "Arbeitsplatz", "Rüstzeit (min)", "te (min)", "Dauer (h)",
             "Einrichter", "Rüstgruppe", "Liegezeit (h)"],
            ["Welle", 10, "Drehen", "Drehen", 30, 2, None, 1, "Stahl", 2],
            [None, 20, "Härten", "Härten", None, None, 3, None, None, None],
        ],
        "Rüstmatrix": [["min", "Stahl", "Alu"], ["Stahl", 0, 25], ["Alu", 10, 0]],
        "Aufträge": [
            ["Nr", "Artikel", "Menge", "Termin", "Priorität", "Kunde", "Nach Auftrag"],
            ["A1", "Welle", "50 Stk", "13.01.2027 14:00", "hoch", "Acme", None],
            ["A2", "Welle", 250, "14.01.2027", "normal", None, "A1"],
            ["Summe", None, 300],
        ],
    }  # fmt: skip
    plan = imported(write_workbook(tmp_path / "werk.xlsx", sheets)).project
    assert operations(plan) == {
        "A1#10": {"D1": 130, "D2": 130},
        "A1#20": {"H1": 180},
        "A2#10": {"D1": 530, "D2": 530},
        "A2#20": {"H1": 360},
    }
    first, second = plan.orders
    assert (first.due, first.priority, first.fields, second.after) == (
        "2027-01-13T13:59",
        2,
        (("Kunde", "Acme"),),
        ("A1",),
    )
    assert (plan.routings[0].setters, plan.routings[0].wait) == ((("einrichter", 1),), 120)
    named, weeks = {each.text: each for each in plan.resources}, {c.name: week_text(c.week) for c in plan.calendars}
    assert weeks[named["D2"].calendar] == "Mon–Fri 05:00–13:00" and named["H1"].sharing == "batch"
    setter = named["Einrichter"]
    assert setter.level_range == (0, 2)
    assert [(weeks[name], count) for name, count in setter.capacity_by_calendar] == [("Mon–Fri 13:00–21:00", 1)]
    assert named["D1"].group_transition == (("'Stahl'", "'Alu'", 25), ("'Alu'", "'Stahl'", 10))
    assert [each for each in expand(plan).warnings if "transition" not in each.where] == []


def test_people_for_the_set_up_and_throughout_and_a_column_for_each_shift(tmp_path):
    steps = [["Order", "Qty", "Op", "Machine", "Setup (min)", "Min/pc", "Operators for setup", "Operators (run)"]]
    steps.append(["A", 10, 10, "Saw", 20, 4, "Fitter x2", 1])
    people = [["Role", "Early", "Late"], ["Fitter", 2, 0], ["Operator", 3, 2]]
    opened = imported(write_workbook(tmp_path / "a.xlsx", {"Steps": steps, "People": people}))
    (step,), (fitter, operator, _) = opened.project.routings, opened.project.resources
    assert (step.setters, step.operators) == ((("fitter", 2),), (("operator", 1),)) and "left out" not in texts(opened)
    assert (fitter.level_range, operator.level_range, operator.capacity_by_calendar) == ((0, 2), (0, 3), (("late", 2),))


def test_several_files_and_what_is_unknown_is_listed_with_its_row(tmp_path):
    files = [
        csv(tmp_path, "Order;Product;Qty\n7;Shaft;10\n8;Shalt;5\n9;Shaft;many\n", "orders.csv"),
        csv(tmp_path, "Product;Op;Machine;Setup;Per piece\nShaft;10;Saw;20;4\nShaft;20;L1/L2/L9;30;9\n", "steps.csv"),
        csv(tmp_path, "Machine;Shifts\nSaw;1\nL1;2\nL2;2\n", "machines.csv"),
    ]
    opened = imported(*files)
    assert operations(opened.project) == SHAFT
    assert "orders, line 3: The product 'Shalt' has no routing, so the order 8 is left out. Did you" in texts(opened)
    assert "orders, line 4: The order 9 has no quantity" in texts(opened)
    assert "steps, line 3: The machine 'L9' is not in the list" in texts(opened)


def test_a_flat_table_may_lack_finished_operations_differ_by_order_and_report_progress(tmp_path):
    text = """Order,Product,Qty,Op,Machine,Min/pc,Status,Qty done
A,Shaft,10,10,Saw,4,Finished,10
,,,20,L1,9,,5
B,Shaft,10,20,L1,9,,
C,Shaft,10,10,Saw,4,,
C,Shaft,10,20,L2,8,,
D,Shaft,20,10,Saw,4,,
D,Shaft,20,20,L1,9,,
"""
    plan = imported(csv(tmp_path, text)).project
    assert [(each.name, each.done) for each in plan.orders] == [("A", ("10",)), ("B", ("10",)), ("C", ()), ("D", ())]
    assert [each.order for each in plan.routings] == ["", "", "C", "C"]
    assert [(row.activity, row.percent) for row in plan.progress] == [("A#20", 50)]
    assert list(operations(plan)) == ["A#20", "B#20", "C#10", "C#20", "D#10", "D#20"]


def test_dates_that_can_be_read_in_two_ways_are_asked_about(tmp_path):
    path = csv(tmp_path, "Order,Product,Qty,Due,Op,Machine,Min/pc\nA,Pin,1,02/03/2027,10,Saw,4\n")
    with pytest.raises(PlanError, match="--date-order"):
        imported(path)
    assert imported(path, date_order="mdy").project.orders[0].due == "2027-02-03"


def test_columns_can_be_named_and_a_task_list_stays_one(tmp_path):
    path = csv(tmp_path, "Job,Operation,Machine,Duration\nA,Cut,Saw,2\nA,Turn,Lathe,3\n")
    assert imported(path).format == "table"
    path = csv(tmp_path, "Aa,Bb,Cc,Dd,Ee\nA,3,10,Saw,2\n")
    columns = ("order=Aa", "quantity=Bb", "operation=Cc", "machine=Dd", "per_piece=Ee")
    assert operations(imported(path, columns=columns).project) == {"A#10": {"Saw": 6}}
    with pytest.raises(PlanError, match="No table has routings"):
        imported(path, format="shop")

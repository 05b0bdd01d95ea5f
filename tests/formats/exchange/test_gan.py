from tests.formats.exchange.samples import dates, opened

FILE = """<?xml version="1.0" encoding="UTF-8"?>
<project name="Shed" version="3.3">
  <calendars>
    <day-types><default-week sun="1" mon="0" tue="0" wed="0" thu="0" fri="0" sat="1"/>
      <only-show-weekends value="false"/></day-types>
    <date year="" month="3" date="5" type="HOLIDAY"/>
    <date year="2024" month="3" date="6" type="NEUTRAL"/>
    <date year="2024" month="3" date="9" type="WORKING_DAY"/>
  </calendars>
  <tasks>
    <task id="0" name="Build" start="2024-03-04" duration="9">
      <task id="1" name="Base" start="2024-03-04" duration="3" complete="100" color="#ff0000">
        <notes><![CDATA[ Level <it> ]]></notes>
        <depend id="2" type="2" difference="1" hardness="Strong"/>
        <depend id="3" type="1" difference="0" hardness="Rubber"/>
      </task>
      <task id="2" name="Walls" start="2024-03-20" duration="2"><depend id="4" type="2"/></task>
      <task id="3" name="Paint" start="2024-03-13" duration="1"/>
    </task>
    <task id="4" name="Done" meeting="true" start="2024-03-12" duration="1"
      thirdDate="2024-03-18" thirdDate-constraint="1"/>
  </tasks>
  <resources><resource id="0" name="Painter"/></resources>
  <allocations><allocation task-id="3" resource-id="0" load="50.0"/></allocations>
  <vacations><vacation start="2024-03-13" end="2024-03-15" resourceid="0"/></vacations>
</project>"""


def test_links_holidays_and_days_off(tmp_path):
    found = opened(tmp_path, "shed.gan", FILE)
    assert found.format == "gan"
    assert dates(found.project) == {
        "Build": ("03-04", "03-16"),
        "Base": ("03-04", "03-08"),  # The 5th is a holiday every year.
        "Walls": ("03-09", "03-12"),  # A strong link pulls it forward, onto the working Saturday.
        "Paint": ("03-15", "03-16"),  # A rubber link does not, and the painter is away for two days.
        "Done": ("03-18", "03-18"),
    }


def test_what_else_is_carried(tmp_path):
    plan = opened(tmp_path, "shed.gan", FILE).project
    assert (plan.name, plan.activities[1].comment, plan.activities[1].colour) == ("Shed", "Level <it>", "#ff0000")
    assert plan.resources[0].level_change == (("Paint", 0.5),)
    assert plan.baseline.activities["Walls"] == ("2024-03-20", "2024-03-22")
    assert [(row.activity, row.end) for row in plan.progress] == [("Base", "2024-03-08")]


def test_weekends_that_are_only_shown_are_worked(tmp_path):
    text = FILE.replace('weekends value="false"', 'weekends value="true"')
    assert dates(opened(tmp_path, "shed.gan", text).project)["Walls"] == ("03-09", "03-11")

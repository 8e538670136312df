"""From a project's lock, and from a browser's download, to scores."""

from pathlib import Path

from sphinx_testform.screen.output import write_form
from tests.bank.test_item_types import EVERY_TYPE
from tests.projects import COMPUTER_SPEC, INDEX, Project
from tests.scoring.scored import edition, rows, scored
from tests.screen.driving import choose, downloaded_rows, press, start, submit

TWIN = "\n.. testform:: digits\n   :bank: bank.csv\n   :spec: digits.yaml\n   :markup: markdown\n"


def test_the_keys_in_a_lock_earn_every_point_on_each_version_and_twin():
    spec = COMPUTER_SPEC + "versions: {count: 2, shuffle_options: true}\n"
    project = Project.create(Path(), spec, INDEX + TWIN)
    project.write("digits.yaml", "same_as: quiz\ndelivery: computer\nlabels: ['1234']\n")
    project.testform("update", ".").expect(0)
    first, second = ("".join(item["key"] for item in project.form(name)) for name in ("A", "A-2"))
    digits = second.translate(str.maketrans("ABCD", "1234"))
    table = f"a,A,{first},\nb,A-2,{second},\nc,A-2,.{digits[1:]},digits\nd,A,{digits},\n"
    project.write("scans.csv", "candidate,form,responses,test\n" + table)
    result = project.testform("score", ".", "quiz", "scan*.csv", "--to", "out")
    result.expect(2, "scored 3 candidates", "reliability", 'scans.csv, row 5: candidate "d"')
    assert [row["points"] for row in rows("out/scores.csv")] == ["8", "8", "7"]


def test_what_a_browser_downloads(browser, tmp_path):
    test = edition(EVERY_TYPE, {"A": "C1:BA N1 W1"}, labels=["FGHJ"])
    write_form(test, test.form("A"), tmp_path / "site")
    with browser.new_page() as page:
        start(page, (tmp_path / "site/index.html").as_uri(), name="=Bo; @home")
        choose(page, "F")
        press(page, "Next")
        page.locator(".question:visible input[type=text]").fill("+7/2")
        press(page, "Next")
        page.locator(".question:visible textarea").first.fill("About\n0.1 mol")
        submit(page)
        downloaded_rows(page, tmp_path / "download.csv")
    found = scored(test, tmp_path / "download.csv")
    assert (found.column("points"), found.column("unmarked_points")) == ([3], [2])
    assert (found.scores[0]["candidate"], found.refused) == ("'=Bo;' @home", "")
    assert "has changed" not in found.said

import base64

import pytest

from sphinx_testform.errors import InputError
from tests.exchange.samples import imported, moodle_question, moodle_quiz, png

SEVERAL = "<single>false</single>"


def from_xml(folder, *questions):
    return imported("moodle", folder, moodle_quiz(*questions))


def test_a_choice_question_comes_with_all_that_it_has(tmp_path):
    category = '<question type="category"><category><text>$course$/top/Algebra/Roots</text>'
    more = """<idnumber>007</idnumber><shuffleanswers>0</shuffleanswers>
    <generalfeedback><text>Because.</text></generalfeedback><defaultgrade>2.50</defaultgrade>
    <correctfeedback><text>Your answer is correct.</text></correctfeedback>
    <tags><tag><text>easy</text></tag></tags>
    <answer fraction="0"><text>None</text><feedback><text>Too few.</text></feedback></answer>"""
    item = from_xml(tmp_path, category + "</category></question>", moodle_question(more=more)).item
    assert (item.id, item.stem, item.key, item.shuffle) == ("007", "Which?", "C", False)
    assert item.options == ("None", "answer 1", "answer 2")
    assert item.rationale == "Because.\n\n**None**: Too few."
    assert [item.cells[name] for name in ("category", "tags", "points")] == [
        "Algebra/Roots",
        "easy",
        2.5,
    ]


def test_a_name_that_looks_like_a_number_stays_a_name(tmp_path):
    item = imported("gift", tmp_path, "::1,234:: Is it even? {T}\n").item
    assert item.cells["title"] == "1,234"


@pytest.mark.parametrize(
    ("grades", "more", "kind", "key"),
    [
        ((50, -100, 50), SEVERAL, "multichoice", "AC"),
        ((33.33333, 33.33333, 0, 33.33333), SEVERAL, "multichoice", "ABD"),
        ((-33, 100, -33), "", "multichoice", "B"),
        ((100, 0, 100), "", "multichoiceset", "AC"),
        ((100, 50, 100), "", "shortanswer", "answer 1 | answer 3"),
        ((), "", "essay", ""),
    ],
)
def test_grades_become_a_key(tmp_path, grades, more, kind, key):
    assert from_xml(tmp_path, moodle_question("Which?", grades, kind, more)).item.key == key


@pytest.mark.parametrize(
    ("question", "reason"),
    [
        (moodle_question(grades=(100, 50)), "partial credit"),
        (moodle_question(grades=(100, 100, 0)), "any of several"),
        (moodle_question(grades=(0, 0)), "no option is marked"),
        (moodle_question(grades=(50, 25), more=SEVERAL), "add up to 75%"),
        (moodle_question(grades=(100, *[0] * 10)), "not 11"),
        (moodle_question(grades=("all", 0)), "not a percentage"),
        (moodle_question(kind="calculated"), "calculated questions are not imported"),
    ],
)
def test_a_skipped_question_is_named_and_the_rest_come_over(tmp_path, question, reason):
    result = from_xml(tmp_path, question, moodle_question("Kept"))
    assert result.item.stem == "Kept"
    (line,) = result.summary.skipped
    assert '"Q one"' in line and "line 1" in line and reason in line
    assert line in str(result.summary)


def test_true_stands_first_whatever_the_order_in_the_file(tmp_path):
    answers = """<answer fraction="100"><text>false</text></answer>
    <answer fraction="0"><text>true</text></answer>"""
    item = from_xml(tmp_path, moodle_question("So?", (), "truefalse", answers)).item
    assert (item.options, item.key, item.shuffle) == (("True", "False"), "B", False)


def test_a_number_keeps_its_tolerance_and_unit(tmp_path):
    more = """<answer fraction="100"><text>9.80</text><tolerance>0.1</tolerance></answer>
    <units><unit><multiplier>1</multiplier><unit_name>m</unit_name></unit></units>"""
    assert (
        from_xml(tmp_path, moodle_question("g?", (), "numerical", more)).item.key == "9.80 ± 0.1 m"
    )


def test_different_images_of_one_name_stay_apart(tmp_path):
    pictures = [png("red"), png("blue")]
    files = [
        f'<file name="a b.png" path="/">{base64.b64encode(p).decode()}</file>' for p in pictures
    ]
    stem = '<img src="@@PLUGINFILE@@/a%20b.png?time=1" alt="a [dot]" width="40">'
    result = from_xml(tmp_path, *(moodle_question(stem, files=file) for file in files))
    assert result.summary.notes == ()
    paths = [item.stem.partition("](")[2].partition(")")[0] for item in result.bank.items.values()]
    assert [(tmp_path / "out" / path).read_bytes() for path in paths] == pictures


def test_a_key_of_several_letters_is_not_taken_for_an_option(tmp_path):
    assert imported("gift", tmp_path, "Groups? {~%50%A ~%50%B ~AB ~O}").item.key == "AB"


@pytest.mark.parametrize(
    ("source", "shown", "key"),
    [
        ("Two and two? {~3 =4 ~5}", ["Two and two?", "3", "4", "5"], "B"),
        ("A {~cat =dog} barks.", ["A ________ barks.", "cat", "dog"], "B"),
        ("Ice is hot.{F}", ["Ice is hot.", "True", "False"], "B"),
        ("Explain. {}", ["Explain."], ""),
        ("Capital? {=Paris =paris}", ["Capital?"], "Paris | paris"),
        ("Pi? {#3.14:0.01}", ["Pi?"], "3.14 ± 0.01"),
        (r"1\:2 \{x\}? {=a\=b ~\~c\#}", ["1:2 {x}?", "a=b", "~c#"], "A"),
        (r"Is \(a \neq b\)?\nSay. {=y ~n}", ["Is a \\neq b?\nSay.", "y", "n"], "A"),
        ("[plain]Is <b>x</b> bold? {T}", ["Is <b>x</b> bold?", "True", "False"], "A"),
        (r"[markdown]Is \(a*b*c\) **so**? {T}", ["Is a*b*c so?", "True", "False"], "A"),
        ("Half? {~50% =%100%5% ~0%}", ["Half?", "50%", "5%", "0%"], "B"),
    ],
)
def test_gift(tmp_path, source, shown, key):
    result = imported("gift", tmp_path, source)
    assert (result.shown(), result.item.key) == (shown, key)


def test_gift_keeps_ids_categories_and_feedback(tmp_path):
    source = "$CATEGORY: top/Ice\n\n// [id:T1] [tag:cold]\n::Name::Ice is hot.{F#No.#Yes.####Zero.}"
    item = imported("gift", tmp_path, source).item
    assert (item.id, item.cells["category"], item.cells["tags"]) == ("T1", "Ice", "cold")
    assert item.stem == "Ice is hot."
    assert item.rationale == "Zero.\n\n**True**: No.\n\n**False**: Yes."


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        ("Solve. {\n~x = 2\n~none\n}", "= inside"),
        ("Solve. {~x = 2 =x = 3}", "any of several"),
        ("One {=a ~b}\nTwo {=a ~b}", "one pair of braces"),
        ("Match {=a -> b =c -> d}", "matching"),
        ("Just words.", "description"),
        ("Which? {a ~b}", "neither = nor ~"),
    ],
)
def test_gift_never_guesses(tmp_path, source, reason):
    with pytest.raises(InputError, match=reason):
        imported("gift", tmp_path, source)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "windows-1252"])
def test_aiken(tmp_path, encoding):
    source = "A. Café has <b>\r\ntwo *lines*\r\nA) 1.\r\nB. - 5\r\n\r\nAnswer: b\r\n"
    result = imported("aiken", tmp_path, source.encode(encoding))
    assert result.shown() == ["A. Café has <b>\ntwo *lines*", "1.", "- 5"]
    assert (result.item.id, result.item.key) == ("quiz-001", "B")


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        ("Q\nA) x\nC) y\nANSWER: C", "lettered A, B, C"),
        ("Q\nA) x\nB) y\nANSWER: C", "not the letter of an option"),
        ("Q\nA) x\nB) y\n", "no ANSWER"),
        ("Q\nA) x\nB) y\nNext\nA) x\nB) y\nANSWER: A", "two options A"),
        ("Q\nA) x\nwrapped\nB) y\nANSWER: A", "one to a line"),
    ],
)
def test_aiken_recovers_after_a_bad_question(tmp_path, source, reason):
    result = imported("aiken", tmp_path, source + "\n\nGood\nA) p\nB) q\nANSWER: B")
    assert (result.shown(), result.item.key) == (["Good", "p", "q"], "B")
    assert reason in result.summary.skipped[0]

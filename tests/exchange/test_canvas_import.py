"""QTI 1.2, in the shapes that Canvas writes."""

from html import escape

import pytest

from sphinx_testform.common.errors import InputError
from tests.exchange.samples import imported, png, zipped

SETTINGS = """<quiz xmlns="http://canvas.instructure.com/xsd/cccv1p0" identifier="quiz"
xmlns:xsi="http://canvas.instructure.com/xsd/cccv1p0 https://canvas.instructure.com/a.xsd">
<title>Q & A</title><shuffle_answers>true</shuffle_answers></quiz>"""


def text(words, kind="plain"):
    return f'<material><mattext texttype="text/{kind}">{escape(words)}</mattext></material>'


def choices(*options, name="r", row="", cardinality="Single"):
    labels = "".join(f'<response_label ident="{o}">{text(o)}</response_label>' for o in options)
    return f"""<response_lid ident="{name}" rcardinality="{cardinality}">{row and text(row)}
    <render_choice>{labels}</render_choice></response_lid>"""


def field(kind="String", name="r"):
    return f'<response_str ident="{name}"><render_fib fibtype="{kind}"/></response_str>'


def compare(value, name="r", how="equal"):
    return f'<var{how} respident="{name}">{value}</var{how}>'


def credit(*tests, score=100, action="Set"):
    return f"""<respcondition><conditionvar>{"".join(tests)}</conditionvar>
    <setvar action="{action}" varname="SCORE">{score}</setvar></respcondition>"""


def item(kind, responses="", rules="", stem="So?", id="q", more="", **fields):
    fields = {"question_type": kind and f"{kind}_question", "points_possible": "2.0", **fields}
    entries = "".join(
        f"<qtimetadatafield><fieldlabel>{name}</fieldlabel><fieldentry>{value}</fieldentry>"
        "</qtimetadatafield>"
        for name, value in fields.items()
    )
    return f"""<item ident="{id}" title="{id}"><itemmetadata><qtimetadata>{entries}</qtimetadata>
    </itemmetadata><presentation>{text(stem, "html")}{responses}</presentation>
    <resprocessing>{rules}</resprocessing>{more}</item>"""


def quiz(*items, holder="assessment", id="quiz"):
    return f"""<questestinterop xmlns="http://www.imsglobal.org/xsd/ims_qtiasiv1p2">
    <{holder} ident="{id}" title="Unit 1"><section>{"".join(items)}</section></{holder}>
    </questestinterop>"""


CHOICE = item("multiple_choice", choices("a", "b", "c"), credit(compare("b")))
GAPS = choices("red", "pink", name="response_x") + choices("blue", "teal", name="response_y")
GAP_RULES = credit(compare("pink", "response_x")) + credit(compare("blue", "response_y"))
ROWS = "".join(choices("1", "2", "3", name=row, row=row) for row in ("two", "one"))
WITHIN = compare(4.9, how="gte") + compare(5.1, how="lte")


@pytest.mark.parametrize(
    ("question", "answers"),
    [
        (CHOICE, [("choice", "b")]),
        (
            item(
                "multiple_answers",
                choices("a", "", "c", cardinality="Multiple"),
                credit(f"<and><not>{compare('a')}</not>{compare('c')}</and>"),
            ),
            [("multiple", "c")],
        ),
        (item("short_answer", field(), credit(compare("a"), compare("b"))), [("short", "a | b")]),
        (
            item(
                "numerical", field("Decimal"), credit(f"<or>{compare(5)}<and>{WITHIN}</and></or>")
            ),
            [("number", "5 ± 0.1")],
        ),
        (
            item("numerical", field("Decimal"), credit(WITHIN) + credit(compare(7), score=50)),
            [("number", "4.9 to 5.1")],
        ),
        (item("essay", field()), [("written", "")]),
        (
            item("fill_in_multiple_blanks", GAPS, GAP_RULES, "[y], [z] or [x]"),
            [("short", "blue | teal"), ("short", "red | pink")],
        ),
        (
            item("multiple_dropdowns", GAPS, GAP_RULES, "[x] or [y]"),
            [("choice", "pink"), ("choice", "blue")],
        ),
        *(
            (
                item(kind, ROWS, credit(compare(2, "two")) + credit(compare(1, "one"))),
                [("choice", "2"), ("choice", "1")],
            )
            for kind in ("matching", "")
        ),
        (
            item("", field() + text(" or ") + field(name="s"), credit(compare(1), compare(2, "s"))),
            [("short", "1"), ("short", "2")],
        ),
    ],
    ids=lambda value: "",
)
def test_each_type_comes_with_its_key_and_points(tmp_path, question, answers):
    result = imported("qti", tmp_path, quiz(question))
    assert result.answers() == answers
    assert (result.item.id, result.item.points, result.item.cells["category"]) == ("q", 2, "Unit 1")


@pytest.mark.parametrize(
    ("question", "reason"),
    [
        (item("calculated", field("Decimal")), "calculated questions are not"),
        (item("", choices("a", "b", cardinality="Ordered")), "ordering"),
        (item("multiple_choice", choices("a", "b"), credit(compare("z"))), "not among"),
        (item("numerical", field("Decimal"), credit(compare(1, how="gt"))), "scoring rules"),
        (item("multiple_dropdowns", GAPS, GAP_RULES, "Only [x]"), "a place"),
        (item("matching", ROWS, credit(compare(2, "two"))), "exactly one right option"),
        ("<selection><sourcebank_ref>gone</sourcebank_ref></selection>", "whole course"),
    ],
    ids=lambda value: value[:12],
)
def test_what_cannot_be_keyed_is_named(tmp_path, question, reason):
    with pytest.raises(InputError, match=reason):
        imported("qti", tmp_path, quiz(question))


def test_a_choice_keeps_its_partial_credit(tmp_path):
    question = item("", choices("a", "b"), credit(compare("a")) + credit(compare("b"), score=50))
    choice = imported("qti", tmp_path, quiz(question)).item
    assert (choice.key, choice.partial_credit) == ("A", (("B", 0.5),))


def test_a_course_export_gives_each_question_once_with_its_files_and_settings(tmp_path):
    feedback = "".join(
        f'<itemfeedback ident="{name}"><flow_mat>{text(words)}</flow_mat></itemfeedback>'
        for name, words in (("a_fb", "No."), ("general_fb", "See p. 2."))
    )
    rules = credit(compare("b")) + (
        f"<respcondition><conditionvar>{compare('a')}</conditionvar>"
        '<displayfeedback linkrefid="a_fb"/></respcondition>'
    )
    stem = '<img src="$IMS-CC-FILEBASE$/Uploaded%20Media/a%20b.png?canvas_download=1" alt="x">'
    shape = ("multiple_choice", choices("a", "b"), rules, stem)
    copy = item(*shape, id="copy", more=feedback, assessment_question_identifierref="q")
    files = {
        "quiz/assessment_meta.xml": SETTINGS,
        "quiz/assessment_qti.xml": quiz(item("essay", field(), id="cut")),
        "non_cc_assessments/a.xml.qti": quiz(copy),
        "non_cc_assessments/b.xml.qti": quiz(item(*shape), holder="objectbank", id="bank"),
        "web_resources/Uploaded Media/a b.png": png(),
    }
    result = imported("qti", tmp_path, zipped(files))
    assert (result.item.stem, result.item.shuffle) == ("![x](images/a-b.png)", True)
    assert result.item.rationale == "See p. 2.\n\n**a**: No."
    assert (tmp_path / "out/images/a-b.png").read_bytes() == png()
    assert result.summary.notes == ()
    (line,) = result.summary.skipped
    assert "a copy of" in line


def test_text_is_the_stimulus_of_the_questions_that_name_it_or_follow_it(tmp_path):
    def essay(id, **fields):
        return item("essay", field(), id=id, **fields)

    named = [
        item("text_only", stem="A map.", id="map"),
        essay("a", parent_stimulus_item_ident="map"),
    ]
    following = [essay("b"), item("text_only", stem="A tale.", id="tale"), essay("c"), essay("d")]
    bank = imported("qti", tmp_path, quiz(*named, *following)).bank
    assert bank.sets == {"map": ("a",), "tale": ("c", "d")}
    assert [each.text for each in bank.stimuli.values()] == ["A map.", "A tale."]

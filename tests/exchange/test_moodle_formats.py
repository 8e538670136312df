import base64
from pathlib import Path

import pytest

from sphinx_testform.common.errors import InputError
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
        (moodle_question(grades=(75, 50)), "best option earns 75%"),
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


@pytest.mark.parametrize(
    ("graded", "answer", "unit"),
    [(1, ("written", "9.80 ± 0.1 m"), ""), (0, ("number", "9.80 ± 0.1"), "m")],
)
def test_a_number_keeps_its_unit_unless_that_is_graded(tmp_path, graded, answer, unit):
    more = """<answer fraction="100"><text>9.80</text><tolerance>0.1</tolerance></answer>
    <units><unit><multiplier>1</multiplier><unit_name>m</unit_name></unit></units>"""
    more += f"<unitgradingtype>{graded}</unitgradingtype>"
    result = from_xml(tmp_path, moodle_question("How far?", (), "numerical", more))
    assert (result.answers(), result.item.answer_unit) == ([answer], unit)


def test_a_choice_keeps_its_right_options_and_its_partial_credit(tmp_path):
    item = from_xml(tmp_path, moodle_question(grades=(100, 50, 100, 0))).item
    assert (item.response_type, item.key, item.partial_credit) == ("choice", "AC", (("B", 0.5),))


def test_a_short_answer_keeps_its_capitals_and_its_partial_credit(tmp_path):
    question = moodle_question("Name?", (100, 25), "shortanswer", "<usecase>1</usecase>")
    item = from_xml(tmp_path, question).item
    assert (item.answer_case, item.partial_credit) == ("exact", (("answer 2", 0.25),))


def test_partial_credit_follows_the_sorted_options_of_a_gap(tmp_path):
    question = moodle_question("It is {1:MCS:=zinc~%50%ash~oak}.", (), "cloze")
    (gap,) = from_xml(tmp_path, question).item.parts
    assert (gap.options[0], gap.key, gap.partial_credit) == ("ash", "C", (("A", 0.5),))


def test_gift_keeps_right_options_that_have_their_own_lines(tmp_path):
    item = imported("gift", tmp_path, "Which? {\n=tin\n~oak\n=zinc\n}\n").item
    assert (item.response_type, item.key) == ("choice", "AC")


def test_boxes_to_tick_stay_boxes_with_one_right_option(tmp_path):
    result = from_xml(tmp_path, moodle_question(more=SEVERAL))
    assert result.answers() == [("multiple", "answer 2")]


@pytest.mark.parametrize(("setting", "shuffle"), [("", False), ("1", True), ("false", False)])
def test_options_are_shuffled_only_if_the_file_says_so(tmp_path, setting, shuffle):
    more = setting and f"<shuffleanswers>{setting}</shuffleanswers>"
    assert from_xml(tmp_path, moodle_question(more=more)).item.shuffle is shuffle


@pytest.mark.parametrize(
    ("name", "text", "kept"),
    [
        ("generalfeedback", "Only II is correct.", True),
        ("generalfeedback", "Your answer is correct.", True),
        ("incorrectfeedback", "Both are incorrect.", True),
        ("incorrectfeedback", "<p dir='ltr'>Die Antwort ist falsch.</p>", False),
    ],
)
def test_only_moodles_own_words_are_left_out_of_feedback(tmp_path, name, text, kept):
    more = f"<{name}><text><![CDATA[{text}]]></text></{name}>"
    assert from_xml(tmp_path, moodle_question(more=more)).item.rationale == text * kept


@pytest.mark.parametrize(
    ("source", "stem"),
    [
        ("Is <b>a &lt;b&gt; c</b> so?", r"Is **a \<b> c** so?"),
        ("a &lt;b&gt; <i>c</i>", r"a \<b> *c*"),
        ("R&D<br>x<y", "R&D\\\nx\\<y"),
    ],
)
def test_html_outside_cdata_is_read(tmp_path, source, stem):
    question = moodle_question("@").replace("<![CDATA[@]]>", source)
    assert from_xml(tmp_path, question).item.stem == stem


def spans(**texts):
    return "\n".join(f'<span class="multilang" lang="{c}">{t}</span>' for c, t in texts.items())


@pytest.mark.parametrize(
    ("source", "first", "german"),
    [
        (spans(en="a <span>big</span> dog", de="Hund") + "?", "a big dog?", "Hund?"),
        (f"{spans(en='one', de='eins')} {spans(en='two', de='zwei')}", "one two", "eins zwei"),
        (
            "{mlang en}A{mlang} {mlang de,fr}B{mlang}, {mlang en}C{mlang}{mlang de}D{mlang}",
            "A, C",
            "B, D",
        ),
        (
            "{mlang en}a{mlang} {mlang en}b{mlang} {mlang de}c{mlang} {mlang de}d{mlang}",
            "a b",
            "c d",
        ),
        ("{mlang es}sí{mlang}{mlang other}yes{mlang}", "sí", "yes"),
        (spans(en="dog", fr="chien"), "dog", "dog"),
    ],
)
def test_one_language_is_kept_and_named(tmp_path, source, first, german):
    quiz = moodle_quiz(moodle_question(source))
    for language, stem in ((None, first), ("de-AT", german)):
        (tmp_path / str(language)).mkdir()
        result = imported("moodle", tmp_path / str(language), quiz, language=language)
        assert result.item.stem == stem
        assert "was kept" in result.notes


def test_words_marked_as_foreign_are_not_translations(tmp_path):
    source = '<span lang="en">Say </span><span lang="fr">oui</span>'
    assert from_xml(tmp_path, moodle_question(source)).item.stem == "Say oui"


def test_a_description_is_the_stimulus_of_the_questions_after_it(tmp_path):
    def description(text):
        return moodle_question(text, (), "description")

    category = '<question type="category"><category><text>Next</text></category></question>'
    result = from_xml(
        tmp_path,
        *(moodle_question("before"), description("Read."), description("A tale.")),
        *(moodle_question("one"), moodle_question("two"), category, moodle_question("apart")),
        *(description("<audio></audio>"), moodle_question("deaf"), description("The end.")),
    )
    stimuli, items = result.bank.stimuli, result.bank.items.values()
    texts = {item.stem: item.stimulus and stimuli[item.stimulus].text for item in items}
    tale = "Read.\n\nA tale."
    assert texts == {"before": None, "one": tale, "two": tale, "apart": None, "deaf": None}
    assert "quiz-002, quiz-003: it follows the description" in result.notes
    assert "quiz-005: it may depend on a description that was skipped" in result.notes
    assert len(result.summary.skipped) == 2


def test_a_match_does_not_give_itself_away_by_its_order(tmp_path):
    pairs = [("one", "1"), ("two", "2"), ("three", "3"), ("", "4"), ("uno", "1")]
    row = "<subquestion><text>{}</text><answer><text>{}</text></answer></subquestion>".format
    for rows in (pairs[:4], pairs):
        more = "<defaultgrade>6</defaultgrade>" + "".join(row(*pair) for pair in rows)
        (tmp_path / str(len(rows))).mkdir()
        result = from_xml(
            tmp_path / str(len(rows)), moodle_question("Match.", (), "matching", more)
        )
        item, keys = result.item, [part.key for part in result.item.parts]
        assert [key for _, key in result.answers()] == [option for text, option in rows if text]
        assert (item.response_type, sorted(item.options), item.points) == ("match", [*"1234"], 6)
        assert keys != sorted(keys)


@pytest.mark.parametrize(("kind", "word"), [("gapselect", "selectoption"), ("ddwtos", "dragbox")])
def test_each_gap_offers_the_words_of_its_group(tmp_path, kind, word):
    words = [("up", 1), ("&lt;", 2), ("down", 1), ("=", 2), ("up", 1)]
    more = "".join(f"<{word}><text>{w}</text><group>{g}</group></{word}>" for w, g in words)
    more += "<shuffleanswers>1</shuffleanswers>"
    result = from_xml(tmp_path, moodle_question("[[1]], 1 [[2]] 2, [[3]][[5]]", (), kind, more))
    assert result.item.stem == "________, 1 ________ 2, ________ ________"
    assert [key for _, key in result.answers()] == ["up", "<", "down", "up"]
    assert [part.options for part in result.item.parts[:2]] == [("down", "up"), ("<", "=")]


@pytest.mark.parametrize(
    ("gap", "answer"),
    [
        ("{1:MULTICHOICE:a#No~=b#Yes}", ("choice", "b")),
        ("{:MCHS:~%100%z\n ~ a}", ("choice", "z")),
        ("{1:MC:&lt;~==~&#62;}", ("choice", "=")),
        (r"{1:MCV:=\(\frac{1\}{2\}\)~C\#}", ("choice", r"$\frac{1}{2}$")),
        ("{1:SA:=R&amp;D~%50%RD~=a|b<br>~*#No}", ("short", "R&D | a|b")),
        ("{1:NM:=-1,5:0,1~%50%2:1~=1e3}", ("number", "-1.5 ± 0.1 | 1e3")),
    ],
)
def test_cloze(tmp_path, gap, answer):
    source = f"<p>It is {gap}, ___ or</p><pre>  f({{3:NUMERICAL:=7}})</pre>"
    result = from_xml(tmp_path, moodle_question(source, (), "cloze"))
    assert result.shown()[0] == "It is ________, _ _ _ or\n\n  f(________)"
    assert result.answers() == [answer, ("number", "7")]
    assert [part.points for part in result.item.parts] == [1, 3]


def test_a_cloze_with_boxes_to_tick_has_parts(tmp_path):
    source = "<p>Of 6:</p><ol><li>Factors? {2:MR:=2~=3~4}</li><li>Half? {1:NM:=3}</li></ol>"
    result = from_xml(tmp_path, moodle_question(source, (), "cloze"))
    assert result.item.texts[:2] == ("Of 6:", "Factors?")
    assert result.answers() == [("multiple", "2 & 3"), ("number", "3")]


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        ("No gap.", "no gap"),
        ("{1:SA:=a and {1:SA:=b}", "no closing brace"),
        ("{1:REGEXP:=a}", "REGEXP"),
        ("{1:NM:=many}", "not plainly a number"),
        ("{1:MC:a~b}", "no option is marked"),
        (r"\(x = {1:NM:=2}\)", "inside a formula"),
        (r"{1:MC:=\(\frac{1}{2}\)~b}", "too soon"),
    ],
)
def test_cloze_never_guesses(tmp_path, source, reason):
    with pytest.raises(InputError, match=reason):
        from_xml(tmp_path, moodle_question(source, (), "cloze"))


def test_both_lists_are_saved_beside_the_bank_the_same_from_any_folder(tmp_path, monkeypatch):
    questions = moodle_question(kind="calculated"), moodle_question(grades=(-50, 100))
    from_xml(tmp_path, *questions)
    monkeypatch.chdir(tmp_path)
    summary = from_xml(Path(), *questions).summary
    saved = (tmp_path / "out/import-notes.txt").read_text("utf-8")
    assert summary.skipped[0] in saved and summary.notes[0] in saved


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
        ("She works {~like~=as} one.", ["She works ________ one.", "like", "as"], "B"),
        ("Solve. {\n~x = 2\n=x = 3 # As 3=3.\n}", ["Solve.", "x = 2", "x = 3"], "B"),
        (r"Is \(x^{2}\)? {~\(x=1\) =\(\frac{1}{2}\)}", ["Is x^{2}?", "x=1", r"\frac{1}{2}"], "B"),
        ("Which? {~Java =C# ~C}", ["Which?", "Java", "C#", "C"], "B"),
        ("[html]<p>So? {T}</p>", ["So?", "True", "False"], "A"),
        ("Why?\n\n{\n=a\n\n~b\n}", ["Why?", "a", "b"], "A"),
        ("<b>Run</b><br>\nif a:\n  b\nc {}", ["Run\nif a:\n\u00a0\u00a0b\nc"], ""),
        (
            '::c::<pre>\nif (a) {\n  // why\n\n  f("\\n");\n}</pre>{=a ~b}',
            ['if (a) {\n  // why\n\n  f("\\n");\n}', "a", "b"],
            "A",
        ),
        ("Half? {~50% =%100%5% ~0%}", ["Half?", "50%", "5%", "0%"], "B"),
    ],
)
def test_gift(tmp_path, source, shown, key):
    result = imported("gift", tmp_path, source)
    assert (result.shown(), result.item.key) == (shown, key)


@pytest.mark.parametrize(
    ("source", "answers"),
    [
        ("Frequency? {f}", [("short", "f")]),
        ("Exported? {\n=%100%Paris#\n=%100%C#\n}", [("short", "Paris | C")]),
        ("Both? {=%50%a =%50%b ~c}", [("multiple", "a & b")]),
        ("Sodium? {=NA}", [("short", "NA")]),
        ("Agent? {=007}", [("short", "007")]),
        (
            "Say {=NA} or {~null =None} or {=1.50}.",
            [("short", "NA"), ("choice", "None"), ("short", "1.50")],
        ),
        ("Cost? {~$$5 =$$6}", [("choice", r"\$\$6")]),
        ("Tag? {=<br> ~<p>}", [("choice", r"\<br>")]),
        ("Next? {=p->next->id}", [("short", "p->next->id")]),
        ("Next? {=p->next}", [("short", "p->next")]),
        ("Either? {=a|b}", [("short", "a|b | a|b")]),
        ("Any? {=*osmosis*}", [("written", "*osmosis*")]),
        ("Pi? {#3,1..3,2}", [("number", "3.1 to 3.2")]),
        ("When? {#=1822:0 =%50%1822:2 ~#No}", [("number", "1822")]),
        ("Tick. {~%100%a ~b}", [("multiple", "a")]),
        ("Match. {=a -> z =b -> y = -> x}", [("choice", "z"), ("choice", "y")]),
        ("He {=is} here {~in ~=at} six.", [("short", "is"), ("choice", "at")]),
        ("::t::Keen {1:MC:~at~=on} it.", [("choice", "on")]),
    ],
)
def test_gift_types(tmp_path, source, answers):
    assert imported("gift", tmp_path, source).answers() == answers


def test_gift_questions_that_run_together_are_each_imported_or_named(tmp_path):
    source = """::A::One? {=a ~b} ::B::Two? {=a ~b
$CATEGORY: x
// [id:third]
::C::Three? {~a ~b}
::D::Read this.
// [id:fifth]
::E::Five? {T}
$CATEGORY: y
Six? {=a ~b}
Seven? {
~a
=b}"""
    result = imported("gift", tmp_path, source)
    items = {item.stem: item for item in result.bank.items.values()}
    assert set(items) == {"One?", "Five?", "Six?", "Seven?"}
    assert [line.split('"')[1] for line in result.summary.skipped] == ["B", "C"]
    five, seven = items["Five?"], items["Seven?"]
    assert (five.id, five.cells["category"], five.stimulus) == ("fifth", "x", "D")
    assert (seven.key, seven.cells["category"], seven.stimulus) == ("B", "y", None)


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
        ("Open {=a ~b", "braces do not show"),
        ("One {=a ~b}\nTwo {=a ~b\nThree {T}", "may be 3 questions"),
        ("Sets {a} and {b}", "braces do not show"),
        ("Match {=a -> b =c -> d =e}", "lacks its ->"),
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


def test_aiken_keeps_indents(tmp_path):
    result = imported("aiken", tmp_path, "Run:\nif a:\n\tb\n  A) x\n  B) y\nANSWER: B")
    assert result.shown() == ["Run:\nif a:\n" + "\u00a0" * 4 + "b", "x", "y"]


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

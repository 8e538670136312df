import pytest
from lxml import etree

from sphinx_testform.bank.loader import read_bank
from sphinx_testform.common.errors import InputError
from sphinx_testform.exchange.importing import import_items
from tests.exchange.samples import CHOICES, QTI, imported, png, qti_item, zipped

QTI_22 = QTI.replace("v2p1", "v2p2")


def mapping(**scores):
    entries = (f'<mapEntry mapKey="{key}" mappedValue="{score}"/>' for key, score in scores.items())
    return f"<mapping>{''.join(entries)}</mapping>"


def rewarding(choice):
    return f"""<responseProcessing><responseCondition><responseIf>
    <match><variable identifier="R"/><baseValue>{choice}</baseValue></match>
    <setOutcomeValue identifier="SCORE"><baseValue>1</baseValue></setOutcomeValue>
    </responseIf></responseCondition></responseProcessing>"""


@pytest.mark.parametrize(
    ("item", "key"),
    [
        (qti_item(), "B"),
        (qti_item(namespace=QTI_22), "B"),
        (qti_item(key="z x", cardinality="multiple"), "AC"),
        (qti_item(key="", mapping=mapping(x=-1, z=2)), "C"),
        (qti_item(key="", after=rewarding("x")), "A"),
        (qti_item(key=""), ""),
    ],
)
def test_the_key_is_found(tmp_path, item, key):
    result = imported("qti", tmp_path, item)
    assert (result.item.id, result.item.key, result.item.shuffle) == ("q1", key, True)
    assert result.shown() == ["Which?", "one", "two", "three"]


@pytest.mark.parametrize(
    ("item", "reason"),
    [
        (qti_item(mapping=mapping(y=1, x=0.5)), "partial credit"),
        (qti_item(mapping=mapping(x=1)), "scoring rules"),
        (qti_item(after=rewarding("x")), "scoring rules"),
        (qti_item(key="x y"), "scoring rules"),
        (qti_item(key="w"), "not among its options"),
        (qti_item(CHOICES * 2), "2 interactions"),
        (qti_item('<orderInteraction responseIdentifier="R"/>'), "orderInteraction"),
        (qti_item(before='<templateDeclaration identifier="N"/>'), "template"),
        (qti_item('<object data="a.mp3" type="audio/mpeg"/>' + CHOICES), "a.mp3"),
        (qti_item('<object data="a.html" type="text/html"/>' + CHOICES), "a.html is missing"),
        (qti_item("<p>Read on.</p>"), "no question in it"),
    ],
)
def test_what_a_key_cannot_say_is_skipped(tmp_path, item, reason):
    with pytest.raises(InputError, match=reason):
        imported("qti", tmp_path, item)


def test_feedback_and_scorers_notes_reach_only_the_rationale(tmp_path):
    choices = CHOICES.replace("two<", "t<feedbackInline>Right.</feedbackInline>wo<")
    body = f"""<rubricBlock view="candidate scorer">Choose.</rubricBlock>
    <rubricBlock view="scorer"><p>Give 1.</p></rubricBlock>
    <feedbackBlock><p>It is two.</p></feedbackBlock><p>Which?</p>{choices}"""
    result = imported("qti", tmp_path, qti_item(body, after="<modalFeedback>Done.</modalFeedback>"))
    assert result.shown() == ["Choose.\n\nWhich?", "one", "two", "three"]
    assert result.item.rationale == "Give 1.\n\nIt is two.\n\n**two**: Right.\n\nDone."


def test_a_fixed_option_stops_shuffling(tmp_path):
    body = CHOICES.replace('"z"', '"z" fixed="true"')
    assert not imported("qti", tmp_path, qti_item(body)).item.shuffle


def test_a_text_entry_is_a_blank_with_a_short_key(tmp_path):
    body = '<p>Ice&nbsp;is <textEntryInteraction responseIdentifier="R"/> water.</p>'
    item = qti_item(body, "frozen", mapping=mapping(frozen=2, solid=2, cold=1))
    result = imported("qti", tmp_path, item)
    assert result.shown() == ["Ice\u00a0is ________ water."]
    assert result.answers() == [("short", "frozen | solid")]
    assert "capitals counted" in result.notes
    assert (result.item.points, result.item.partial_credit) == (2, (("cold", 0.5),))


def declared(name, kind, *values, cardinality="single", mapping=""):
    correct = "".join(f"<value>{value}</value>" for value in values)
    return f"""<responseDeclaration identifier="{name}" cardinality="{cardinality}"
    baseType="{kind}"><correctResponse>{correct}</correctResponse>{mapping}</responseDeclaration>"""


def credit(test, points=1):
    return f"""<responseProcessing><responseCondition><responseIf>{test}
    <setOutcomeValue identifier="SCORE"><baseValue>{points}</baseValue></setOutcomeValue>
    </responseIf></responseCondition></responseProcessing>"""


N = '<variable identifier="N"/>'
FIELD = '<textEntryInteraction responseIdentifier="N"/>'


@pytest.mark.parametrize(
    ("test", "key"),
    [
        (f'<equal toleranceMode="absolute" tolerance="0.1">{N}<correct/></equal>', "2.5 ± 0.1"),
        (
            f'<equal toleranceMode="relative" tolerance="1 4">{N}<correct/></equal>',
            "2.5 (−1%, +4%)",
        ),
        (
            f"<and><lte><baseValue>2</baseValue>{N}</lte><lt>{N}<baseValue>3</baseValue></lt></and>",
            "2 to 3",
        ),
        (f"<or><equal>{N}<baseValue>-2.5</baseValue></equal></or>", "2.5 | -2.5"),
    ],
)
def test_a_number_takes_its_tolerance_from_the_rules(tmp_path, test, key):
    item = qti_item(
        f"<p>x?</p><p>{FIELD}</p>", before=declared("N", "float", 2.5), after=credit(test, 3)
    )
    result = imported("qti", tmp_path, item)
    assert (result.item.stem, result.answers(), result.item.points) == ("x?", [("number", key)], 3)


def test_several_interactions_are_gaps_in_a_sentence_and_parts_outside_one(tmp_path):
    menu = CHOICES.replace("choiceI", "inlineChoiceI").replace("simpleChoice", "inlineChoice")
    essay = '<extendedTextInteraction responseIdentifier="N" expectedLines="3"/>'
    files = {
        "a.xml": qti_item(f"<p>{FIELD} is {menu}.</p>", id="a", before=declared("N", "integer", 2)),
        "b.xml": qti_item(
            f"<p>Look.</p><p>Which?</p>{CHOICES}<p>Why?</p>{essay}",
            id="b",
            before=declared("N", "string"),
        ),
    }
    result = imported("qti", tmp_path, zipped(files))
    gaps, parts = result.bank.items.values()
    assert (gaps.response_type, gaps.stem) == ("gaps", "________ is ________.")
    assert result.answers(gaps) == [("number", "2"), ("choice", "two")]
    assert [parts.stem, *(part.stem for part in parts.parts)] == ["Look.", "Which?", "Why?"]
    assert result.answers(parts) == [("choice", "two"), ("written", "")]


@pytest.mark.parametrize("is_turned", [False, True])
def test_a_match_has_as_rows_the_side_with_one_answer_each(tmp_path, is_turned):
    sides = [["cat", "dog", "oak"], ["animal", "plant"]][:: -1 if is_turned else 1]
    pairs = [
        pair[:: -1 if is_turned else 1]
        for pair in zip(["cat", "dog", "oak"], ["animal", "animal", "plant"], strict=True)
    ]
    entry = '<simpleAssociableChoice identifier="{0}">{0}</simpleAssociableChoice>'.format
    sets = "".join(
        f"<simpleMatchSet>{''.join(map(entry, side))}</simpleMatchSet>" for side in sides
    )
    body = (
        f'<matchInteraction responseIdentifier="M"><prompt>Sort.</prompt>{sets}</matchInteraction>'
    )
    key = declared("M", "directedPair", *map(" ".join, pairs), cardinality="multiple")
    result = imported("qti", tmp_path, qti_item(body, before=key))
    assert [part.stem for part in result.item.parts] == ["cat", "dog", "oak"]
    assert [key for _, key in result.answers()] == ["animal", "animal", "plant"]


def test_words_to_drag_become_gaps_with_their_own_points(tmp_path):
    body = """<gapMatchInteraction responseIdentifier="G"><gapText identifier="a">up</gapText>
    <gapText identifier="b">down</gapText><p>Go <gap identifier="g1"/>, not <gap identifier="g2"/>.
    </p></gapMatchInteraction>"""
    gains = mapping(**{"b g1": 1, "a g2": 2})
    key = declared("G", "directedPair", cardinality="multiple", mapping=gains)
    result = imported("qti", tmp_path, qti_item(body, before=key))
    assert result.answers() == [("choice", "down"), ("choice", "up")]
    assert [part.points for part in result.item.parts] == [1, 2]


def test_qti_3_is_read_like_qti_2_and_a_recording_keeps_its_item_off_forms(tmp_path):
    item = """<qti-assessment-item xmlns="http://www.imsglobal.org/xsd/imsqtiasi_v3p0"
    identifier="v3"><qti-response-declaration identifier="R" cardinality="multiple"
    base-type="identifier"><qti-correct-response><qti-value>y</qti-value></qti-correct-response>
    </qti-response-declaration><qti-outcome-declaration identifier="SCORE" normal-maximum="2"/>
    <qti-item-body><p>Is it <span class="qti-underline">so</span>?</p>
    <qti-media-interaction response-identifier="V"><video><source src="v/a.webm"/></video>
    </qti-media-interaction><qti-choice-interaction response-identifier="R" max-choices="0">
    <qti-simple-choice identifier="x">no</qti-simple-choice>
    <qti-simple-choice identifier="y">yes</qti-simple-choice></qti-choice-interaction>
    <qti-rubric-block view="scorer"><qti-content-body>It is.</qti-content-body></qti-rubric-block>
    </qti-item-body></qti-assessment-item>"""
    result = imported("qti", tmp_path, item)
    assert result.item.stem == "Is it <u>so</u>?\n\n![a.webm](images/still-from-a-webm.png)"
    assert (result.answers(), result.item.points) == ([("multiple", "yes")], 2)
    assert result.item.rationale == "It is."
    assert "plays a recording" in result.notes and "cannot be printed" in result.notes


@pytest.mark.parametrize(
    ("body", "before"),
    [
        ('<object data="../shared/tale.html" type="text/html"/>', ""),
        ('<include xmlns="http://www.w3.org/2001/XInclude" href="../shared/tale.html"/>', ""),
        ("", '<assessmentStimulusRef identifier="s" href="../shared/story.xml"/>'),
    ],
)
def test_shared_text_is_one_stimulus(tmp_path, body, before):
    text = '<p>Once <img src="fox.png" alt="fox"/></p>'
    files = {
        "shared/tale.html": f"<!DOCTYPE html><html><head><title>T</title></head><body>{text}",
        "shared/story.xml": f"""<assessmentStimulus xmlns="{QTI_22}" identifier="tale">
            <stimulusBody>{text}</stimulusBody></assessmentStimulus>""",
        "shared/fox.png": png(),
        **{f"items/{id_}.xml": qti_item(body + CHOICES, id=id_, before=before) for id_ in "ab"},
    }
    bank = imported("qti", tmp_path, zipped(files)).bank
    assert bank.sets == {"tale": ("a", "b")}
    assert bank.stimuli["tale"].text == "Once ![fox](images/fox.png)"
    assert (tmp_path / "out/images/fox.png").read_bytes() == png()


def test_a_package_adds_rubrics_and_categories_and_names_what_is_missing(tmp_path):
    files = {
        "imsmanifest.xml": """<manifest><resources>
            <resource type="imsqti_item_xmlv2p1" href="gone.xml"/>
            <resource type="imsqti_item_xmlv2p1" href="a.xml"><metadata><lom><classification>
            <taxonPath><source><string>Key</string></source><taxon><entry>C</entry></taxon>
            </taxonPath></classification></lom></metadata></resource></resources></manifest>""",
        "test.xml": """<assessmentTest><testPart><assessmentSection identifier="S">
            <rubricBlock view="candidate"><p>Read this.</p></rubricBlock>
            <assessmentItemRef href="a.xml" category="Algebra"/>
            </assessmentSection></testPart></assessmentTest>""",
        "a.xml": qti_item(),
        "broken.xml": "<assessmentItem>",
    }
    result = imported("qti", tmp_path, zipped(files))
    item = result.item
    assert (item.key, item.cells["attr_key"], item.cells["category"]) == ("B", "C", "Algebra")
    assert result.bank.stimuli[item.stimulus].text == "Read this."
    assert [line.split(":")[0] for line in result.summary.skipped] == ["broken.xml", "gone.xml"]


def test_a_folder_keeps_both_items_of_one_id_and_names_a_missing_image(tmp_path):
    (tmp_path / "a.xml").write_text(qti_item())
    (tmp_path / "b.xml").write_text(qti_item('<p><img src="map.png"/></p>' + CHOICES))
    summary = str(import_items("qti", tmp_path, tmp_path / "out"))
    assert "Imported 2 items" in summary
    assert 'q1-2: another item has the id "q1"' in summary
    assert '"images/map.png" is missing' in summary
    assert ":markup: markdown" in summary


def test_a_real_qti_3_exam_has_the_keys_of_its_files(shared, tmp_path):
    folder = shared / "formats/qti3/biology"
    import_items("qti", folder, tmp_path)
    bank, keyed = read_bank([tmp_path / "bank.yaml"], markup="markdown"), 0
    for item in bank.items.values():
        root = etree.parse(folder / "items" / f"{item.cells['title']}.xml")
        right = [each.text.strip() for each in root.iterfind(".//{*}qti-correct-response/*")]
        keys = [asked.key.split(" | ")[0] for asked in item.parts or [item] if asked.key]
        assert keys == right, item.id
        keyed += len(right)
    assert keyed == 21

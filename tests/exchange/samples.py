"""Small files in other tools' formats, and ways to import them."""

import io
import zipfile
from typing import NamedTuple

from PIL import Image

from sphinx_testform.bank.loader import read_bank
from sphinx_testform.content.parsing import parse_item
from sphinx_testform.content.walk import plain_text
from sphinx_testform.exchange.importing import import_items
from sphinx_testform.exchange.summary import ImportSummary
from sphinx_testform.items.bank import Bank

QTI = "http://www.imsglobal.org/xsd/imsqti_v2p1"
CHOICES = """<choiceInteraction responseIdentifier="R" shuffle="true" maxChoices="1">
<simpleChoice identifier="x">one</simpleChoice><simpleChoice identifier="y">two</simpleChoice>
<simpleChoice identifier="z">three</simpleChoice></choiceInteraction>"""


class Imported(NamedTuple):
    summary: ImportSummary
    bank: Bank

    @property
    def item(self):
        (item,) = self.bank.items.values()
        return item

    @property
    def notes(self):
        return "\n".join(self.summary.notes)

    def answers(self, item=None):
        """The type and key of the item, or of each of its parts. An option is given by its text."""
        item = item or self.item

        def key(asked):
            options = asked.options or item.options
            return " & ".join(options[ord(c) - 65] for c in asked.key) if options else asked.key

        return [(asked.response_type, key(asked)) for asked in item.parts or [item]]

    def shown(self, item=None):
        """The stem and options as a candidate reads them."""
        content = parse_item(self.bank, item or self.item)
        return [plain_text(text) for text in (content.stem, *content.options)]


def imported(kind, folder, content, name="quiz.txt", **options):
    file = folder / name
    file.write_bytes(content if isinstance(content, bytes) else content.encode())
    summary = import_items(kind, file, folder / "out", **options)
    return Imported(summary, read_bank([folder / "out" / "bank.yaml"], markup="markdown"))


def png(colour="black"):
    stream = io.BytesIO()
    Image.new("RGB", (8, 4), colour).save(stream, "PNG")
    return stream.getvalue()


def zipped(files, compression=zipfile.ZIP_DEFLATED):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", compression) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, compression)
    return stream.getvalue()


def qti_item(
    body="<p>Which?</p>" + CHOICES,
    key="y",
    id="q1",
    cardinality="single",
    mapping="",
    before="",
    after="",
    namespace=QTI,
):
    values = "".join(f"<value>{value}</value>" for value in key.split())
    return f"""<assessmentItem xmlns="{namespace}" identifier="{id}" title="Title of {id}">
<responseDeclaration identifier="R" cardinality="{cardinality}" baseType="identifier">
<correctResponse>{values}</correctResponse>{mapping}</responseDeclaration>
{before}<itemBody>{body}</itemBody>{after}</assessmentItem>"""


def moodle_question(stem="Which?", grades=(0, 100), kind="multichoice", more="", files=""):
    answers = "".join(
        f'<answer fraction="{grade}"><text>answer {number}</text></answer>'
        for number, grade in enumerate(grades, 1)
    )
    return f"""<question type="{kind}"><name><text>Q one</text></name>
<questiontext format="html"><text><![CDATA[{stem}]]></text>{files}</questiontext>
{more}{answers}</question>"""


def moodle_quiz(*questions):
    return f"<quiz>{''.join(questions)}</quiz>"

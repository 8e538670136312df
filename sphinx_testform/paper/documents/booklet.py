"""The source of a booklet: its cover, its fixed pages, and every block on its planned page."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from sphinx_testform.content.nodes import Paragraph, Text
from sphinx_testform.content.walk import find_images
from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.foot_marks import choose_foot_mark
from sphinx_testform.edition.notices import Notices
from sphinx_testform.edition.totals import count_announced_points
from sphinx_testform.forms.form import Form, Spot
from sphinx_testform.paper.documents.document import Document, PagePlan, Piece
from sphinx_testform.paper.documents.furniture import (
    format_pdf_title,
    write_candidate_fields,
    write_running_heads,
)
from sphinx_testform.paper.documents.inserts import Insert
from sphinx_testform.paper.documents.placed_blocks import PlacedBlock
from sphinx_testform.paper.engine.runner import LatexRunner
from sphinx_testform.paper.latex.text import command, escape, write_blocks
from sphinx_testform.paper.latex.wording import Wording, join_facts
from sphinx_testform.spec.rules import TogetherRule
from sphinx_testform.spec.sections import Section

LARGE_TYPE_POINTS = 18


@dataclass(frozen=True)
class BookletWriter:
    """Writes one form's booklet. `sheet` holds the answer sheet, if that is attached.

    The planned blocks are numbered from 1, and the inserts take the numbers after theirs.
    """

    edition: Edition
    form: Form
    word: Wording
    front: Sequence[Insert] = ()
    sheet: Sequence[Insert] = ()
    back: Sequence[Insert] = ()

    def document(
        self, runner: LatexRunner, blocks: Sequence[PlacedBlock], *, large: bool = False
    ) -> Document:
        """The booklet with these blocks, in ordinary or large type, ready to print."""
        edition, form = self.edition, self.form
        plan = self._make_plan(blocks, large)
        source = runner.write_source(
            self._write_body(plan, blocks),
            columns=1 if large else edition.spec.page.columns,
            type_size=LARGE_TYPE_POINTS if large else 0,
            title=format_pdf_title(edition, form),
        )
        subjects = []
        all_images = list(find_images(edition.instructions))
        files: dict[str, bytes] = {}
        for placed in blocks:
            subjects.append(placed.subject)
            all_images += placed.block.images
        for insert in self._inserts:
            subjects.append(insert.subject)
            all_images += insert.images
            files.update(insert.files)
        return Document(
            file=edition.file_stem(form) + ("-large.pdf" if large else ".pdf"),
            source=source,
            subjects=dict(enumerate(subjects, 1)),
            images=tuple(all_images),
            plan=plan,
            files=files,
        )

    @property
    def _inserts(self) -> list[Insert]:
        return [*self.front, *self.sheet, *self.back]

    def _make_plan(self, blocks: Sequence[PlacedBlock], large: bool) -> PagePlan:
        """What the printed booklet will be checked against."""
        spec = self.edition.spec
        pieces = []
        columns_by_page = {}
        for number, placed in enumerate(blocks, 1):
            for spot, lines in zip(placed.spots, placed.lines, strict=True):
                pieces.append(Piece(number, spot, lines))
                columns_by_page[spot.page] = 1 if large else spec.columns_of(placed.section)
        pages = range(1, max(columns_by_page) + 1)
        inserts = dict(enumerate(self._inserts, len(blocks) + 1))
        insert_numbers = tuple(inserts)
        return PagePlan(
            pieces=tuple(pieces),
            columns=tuple(columns_by_page.get(page, 1) for page in pages),
            pad_to=spec.booklet.pad_to,
            is_large=large,
            starts_right=spec.booklet.is_right_page(1) if self._has_fixed_sides() else None,
            front=insert_numbers[: len(self.front)],
            back=insert_numbers[len(self.front) :],
            whole_pages=tuple(number for number, insert in inserts.items() if insert.files),
        )

    def _has_fixed_sides(self) -> bool:
        """Whether page 1 must fall on its planned side.

        Otherwise no blank page is spent on bringing it there after front pages.
        """
        spec = self.edition.spec
        if not self.front or spec.booklet.two_sided:
            return True
        if any(isinstance(rule, TogetherRule) and rule.within == "spread" for rule in spec.rules):
            return True
        return any(section.start == "right-page" for section in spec.sections)

    def _write_body(self, plan: PagePlan, blocks: Sequence[PlacedBlock]) -> str:
        """Every page of the booklet, from the cover to the back pages."""
        spec = self.edition.spec
        blank_notice = self.word("blank")
        first_front = len(blocks) + 1
        first_sheet = first_front + len(self.front)
        first_back = first_sheet + len(self.sheet)
        sheet = _write_inserts(self.sheet, first_sheet)
        if sheet and (spec.booklet.two_sided or plan.pad_to > 1):
            # On leaves of its own, it can be torn out.
            new_leaf = command("newleaf", blank_notice)
            sheet = new_leaf + sheet + new_leaf
        first_side = "" if plan.starts_right is None else int(plan.starts_right)
        parts = [
            # A label that the font lacks is then not blamed on an item.
            command("tried", escape("".join(spec.labels))),
            write_running_heads(self.edition, self.form, self.word),
            command("cover", self._write_cover(plan)),
            _write_inserts(self.front, first_front),
            command("firstpage", first_side, blank_notice),
            *self._write_pages(plan, blocks),
            self._write_head([]),
            sheet,
            command("pad", plan.pad_to, blank_notice, _write_inserts(self.back, first_back)),
        ]
        return "".join(parts)

    def _write_cover(self, plan: PagePlan) -> str:
        """The title, the candidate's boxes, the instructions and the warning not to open."""
        edition, word = self.edition, self.word
        form_label = word("form", form=self.form.name)
        cover = command("covertitle", escape(edition.title), form_label, self._write_facts(plan))
        for label in write_candidate_fields(edition.spec, word):
            cover += command("field", label)
        instructions = warning = ""
        notices = Notices(edition.spec, word.phrases).list_for_cover(edition.questions(self.form))
        paragraphs = tuple(Paragraph((Text(notice),)) for notice in notices)
        if blocks := (*edition.instructions, *paragraphs):
            text = write_blocks(blocks)
            instructions = command("instructions", word("instructions"), text)
        if do_not_open := word("do_not_open"):
            warning = command("warning", do_not_open)
        if plan.is_large:
            # The instructions may run on, and the warning must stay on the front.
            return cover + warning + instructions
        return cover + instructions + warning

    def _write_facts(self, plan: PagePlan) -> str:
        """The line on the cover that counts the questions, the points and the pages."""
        word = self.word
        facts = []
        if plan.is_large:
            facts.append(word("large_print"))
        facts.append(word("question_count", count=len(self.form.items)))
        if self.edition.spec.booklet.points:
            total = count_announced_points(self.edition.questions(self.form))
            facts.append(word("point_count", count=word.format_number(total)))
        facts.append(word("page_count", count=plan.page_count))
        return join_facts(facts)

    def _write_pages(self, plan: PagePlan, blocks: Sequence[PlacedBlock]) -> Iterator[str]:
        """The planned pages. One that has no block says that it is blank."""
        latex_by_spot = _write_columns(plan, blocks)
        sections_by_page: dict[int, list[Section | None]] = defaultdict(list)
        for placed in blocks:
            for spot in placed.spots:
                sections_by_page[spot.page].append(placed.section)
        for page, column_count in enumerate(plan.columns, 1):
            yield self._write_head(sections_by_page.get(page, []))
            foot_mark = self._write_foot_mark(page, sections_by_page)
            if page not in sections_by_page:
                yield command("blankpage", foot_mark, self.word("blank"))
                continue
            spots = [Spot(page, column) for column in range(1, column_count + 1)]
            columns = "".join(command("column", latex_by_spot.get(spot, "")) for spot in spots)
            yield command("columns", column_count)
            yield command("page", foot_mark, columns)

    def _write_head(self, sections: Sequence[Section | None]) -> str:
        """The running head of a page whose blocks are of these sections.

        A page that holds one section names it, for a proctor to see at a glance.
        """
        if not self.edition.spec.sections:
            return ""
        names = [self.edition.title]
        first_section = sections[0] if sections else None
        if first_section and first_section == sections[-1]:
            names.append(first_section.heading)
        title = escape(" · ".join(filter(None, names)))
        return command("running", title, self.word("form", form=self.form.name))

    def _write_foot_mark(
        self, page: int, sections_by_page: Mapping[int, Sequence[Section | None]]
    ) -> str:
        """What the foot of a page tells a candidate to do, such as to go on or to stop."""
        mark = choose_foot_mark(page, sections_by_page)
        phrases = ["wait", "stop"] if mark == "wait" else [mark]
        # A spec can empty any of these words. The macro for go_on is \testformgoon.
        return "".join(
            command(phrase.replace("_", ""), self.word(phrase))
            for phrase in phrases
            if self.word(phrase)
        )


def _write_inserts(inserts: Sequence[Insert], first_number: int) -> str:
    return "".join(
        command("insert", number, insert.latex)
        for number, insert in enumerate(inserts, first_number)
    )


def _write_columns(plan: PagePlan, blocks: Sequence[PlacedBlock]) -> dict[Spot, str]:
    """The LaTeX of each column that has pieces. A block is set just before its first piece."""
    latex_by_spot: dict[Spot, str] = defaultdict(str)
    started_numbers = set()
    for piece in plan.pieces:
        number = piece.block_number
        if number not in started_numbers:
            started_numbers.add(number)
            latex_by_spot[piece.spot] += blocks[number - 1].block.write_source(number)
        latex_by_spot[piece.spot] += command("piece", number)
    return latex_by_spot

"""The source of a booklet: its cover, its fixed pages, and every block on its planned page."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from sphinx_testform.content.walk import images
from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.foot_marks import choose_foot_mark
from sphinx_testform.forms.form import Form, Spot
from sphinx_testform.paper.documents.document import Document, PagePlan, Piece
from sphinx_testform.paper.documents.furniture import candidate_fields, pdf_title, running_heads
from sphinx_testform.paper.documents.inserts import Insert
from sphinx_testform.paper.documents.placed_blocks import PlacedBlock
from sphinx_testform.paper.engine.runner import LatexRunner
from sphinx_testform.paper.latex.text import blocks_latex, command, escape
from sphinx_testform.paper.latex.wording import Wording, facts_latex
from sphinx_testform.spec.rules import TogetherRule
from sphinx_testform.spec.sections import Section

LARGE_TYPE_POINTS = 18


@dataclass(frozen=True)
class BookletWriter:
    """One form's booklet. `sheet` holds the answer sheet, if that is attached."""

    edition: Edition
    form: Form
    word: Wording
    front: Sequence[Insert] = ()
    sheet: Sequence[Insert] = ()
    back: Sequence[Insert] = ()

    def document(
        self, runner: LatexRunner, blocks: Sequence[PlacedBlock], *, large: bool = False
    ) -> Document:
        edition, form = self.edition, self.form
        inserts = [*self.front, *self.sheet, *self.back]
        plan = self._plan(blocks, inserts, large)
        texts = [
            command("insert", number, each.latex)
            for number, each in enumerate(inserts, len(blocks) + 1)
        ]
        front, others = texts[: len(self.front)], texts[len(self.front) :]
        sheet, back = others[: len(self.sheet)], others[len(self.sheet) :]
        blank = self.word("blank")
        if sheet and (edition.spec.booklet.two_sided or plan.pad_to > 1):
            # On leaves of its own, it can be torn out.
            sheet = [command("newleaf", blank), *sheet, command("newleaf", blank)]
        body = [
            command("tried", escape("".join(edition.spec.labels))),
            running_heads(edition, form, self.word),
            command("cover", self._cover(plan)),
            *front,
            command("firstpage", {None: "", False: 0, True: 1}[plan.starts_right], blank),
            *self._pages(plan, blocks),
            self._head([]),
            *sheet,
            command("pad", plan.pad_to, blank, "".join(back)),
        ]
        type_size = LARGE_TYPE_POINTS if large else 0
        columns = 1 if large else edition.spec.page.columns
        subjects = [each.subject for each in blocks] + [each.subject for each in inserts]
        return Document(
            file=edition.file_stem(form) + ("-large.pdf" if large else ".pdf"),
            source=runner.document("".join(body), columns, type_size, pdf_title(edition, form)),
            subjects=dict(enumerate(subjects, 1)),
            images=(
                *images(edition.instructions),
                *(image for each in blocks for image in each.block.images),
                *(image for each in inserts for image in each.images),
            ),
            plan=plan,
            files={name: pdf for each in inserts for name, pdf in each.files.items()},
        )

    def _plan(self, blocks: Sequence[PlacedBlock], inserts: list[Insert], large: bool) -> PagePlan:
        spec = self.edition.spec
        pieces = tuple(
            Piece(number, spot, lines)
            for number, each in enumerate(blocks, 1)
            for spot, lines in zip(each.spots, each.lines, strict=True)
        )
        columns = {
            spot.page: 1 if large else spec.columns_of(each.section)
            for each in blocks
            for spot in each.spots
        }
        numbered = dict(enumerate(inserts, len(blocks) + 1))
        return PagePlan(
            pieces=pieces,
            columns=tuple(columns.get(page, 1) for page in range(1, max(columns) + 1)),
            pad_to=spec.booklet.pad_to,
            is_large=large,
            starts_right=spec.booklet.is_right_page(1) if self._sides_matter() else None,
            front=tuple(numbered)[: len(self.front)],
            back=tuple(numbered)[len(self.front) :],
            whole_pages=tuple(number for number, each in numbered.items() if each.files),
        )

    def _sides_matter(self) -> bool:
        """Otherwise no blank page is spent on bringing page 1 to its side after front pages."""
        spec = self.edition.spec
        faces = any(isinstance(r, TogetherRule) and r.within == "spread" for r in spec.rules)
        faces |= any(section.start == "right-page" for section in spec.sections)
        return not self.front or spec.booklet.two_sided or faces

    def _cover(self, plan: PagePlan) -> str:
        edition, word = self.edition, self.word
        total = word.number(sum(question.points for question in edition.questions(self.form)))
        facts = [
            word("large_print") if plan.is_large else "",
            word("question_count", count=len(self.form.items)),
            word("point_count", count=total) if edition.spec.booklet.points else "",
            word("page_count", count=plan.pages),
        ]
        facts_line = facts_latex(facts)
        label = word("form", form=self.form.name)
        cover = command("covertitle", escape(edition.title), label, facts_line)
        cover += "".join(command("field", name) for name in candidate_fields(edition.spec, word))
        instructions = warning = ""
        if edition.instructions:
            text = blocks_latex(edition.instructions)
            instructions = command("instructions", word("instructions"), text)
        if words := word("do_not_open"):
            warning = command("warning", words)
        # In large print the instructions may run on, and the warning must stay on the front.
        return cover + (warning + instructions if plan.is_large else instructions + warning)

    def _pages(self, plan: PagePlan, blocks: Sequence[PlacedBlock]) -> Iterator[str]:
        columns: dict[Spot, str] = defaultdict(str)
        begun = set()
        for piece in plan.pieces:
            if piece.text not in begun:
                begun.add(piece.text)
                columns[piece.spot] += blocks[piece.text - 1].block.source(piece.text)
            columns[piece.spot] += command("piece", piece.text)
        sections: dict[int, list[Section | None]] = defaultdict(list)
        for each in blocks:
            for spot in each.spots:
                sections[spot.page].append(each.section)
        for page, count in enumerate(plan.columns, 1):
            yield self._head(sections.get(page, []))
            mark = self._mark(page, sections)
            if page in sections:
                filled = (command("column", columns[Spot(page, n)]) for n in range(1, count + 1))
                yield command("columns", count) + command("page", mark, "".join(filled))
            else:
                yield command("blankpage", mark, self.word("blank"))

    def _head(self, sections: Sequence[Section | None]) -> str:
        """A page that holds one section names it, for a proctor to see at a glance."""
        if not self.edition.spec.sections:
            return ""
        names = [self.edition.title]
        if sections and (only := sections[0]) and only == sections[-1]:
            names.append(only.heading)
        title = escape(" · ".join(filter(None, names)))
        return command("running", title, self.word("form", form=self.form.name))

    def _mark(self, page: int, sections: Mapping[int, Sequence[Section | None]]) -> str:
        """What the foot tells a candidate to do. `sections` has those of each page's blocks."""
        mark = choose_foot_mark(page, sections)
        phrases = ["wait", "stop"] if mark == "wait" else [mark]
        # A spec can empty any of these words. The macro for go_on is \testformgoon.
        return "".join(
            command(phrase.replace("_", ""), self.word(phrase))
            for phrase in phrases
            if self.word(phrase)
        )

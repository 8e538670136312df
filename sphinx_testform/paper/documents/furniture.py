"""What a form's booklet, answer sheet and key have in common round their text."""

from sphinx_testform.edition.edition import Edition
from sphinx_testform.forms.form import Form
from sphinx_testform.paper.latex.text import command, escape
from sphinx_testform.paper.latex.wording import Wording
from sphinx_testform.spec.schema import Spec
from sphinx_testform.spec.sections import Section


def format_pdf_title(edition: Edition, form: Form) -> str:
    """The title in the metadata of a form's PDFs, as plain text."""
    return f"{edition.title} ({form.name})"


def write_running_heads(edition: Edition, form: Form, word: Wording) -> str:
    """The LaTeX that sets up the head and the page number of every page."""
    latex = command("running", escape(edition.title), word("form", form=form.name))
    latex += f"\\def\\testformpagelabel#1{{{word.write_page_label('#1')}}}\n"
    if edition.spec.booklet.two_sided:
        latex += "\\testformtwosided\n"
    return latex


def write_section_title(section: Section | None) -> str:
    """A section's heading on a key or an answer sheet.

    An untitled section goes by its name, since a number alone might mean several questions.
    """
    return escape(section.heading or section.name) if section else ""


def write_candidate_fields(spec: Spec, word: Wording) -> list[str]:
    """The label of each box that a candidate fills in, by default their name and their id."""
    if spec.booklet.candidate_fields is None:
        return [label for label in (word("name"), word("candidate_id")) if label]
    return list(map(escape, spec.booklet.candidate_fields))

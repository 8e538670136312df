"""What a form's booklet, answer sheet and key have in common round their text."""

from sphinx_testform.edition.edition import Edition
from sphinx_testform.forms.form import Form
from sphinx_testform.paper.latex.text import command, escape
from sphinx_testform.paper.latex.wording import Wording
from sphinx_testform.spec.schema import Spec
from sphinx_testform.spec.sections import Section


def pdf_title(edition: Edition, form: Form) -> str:
    return f"{edition.title} ({form.name})"


def running_heads(edition: Edition, form: Form, word: Wording) -> str:
    return (
        command("running", escape(edition.title), word("form", form=form.name))
        + f"\\def\\testformpagelabel#1{{{word.page_label('#1')}}}\n"
        + ("\\testformtwosided\n" if edition.spec.booklet.two_sided else "")
    )


def section_title(section: Section | None) -> str:
    """Where a number alone might mean several questions, even an untitled section is named."""
    return escape(section.heading or section.name) if section else ""


def candidate_fields(spec: Spec, word: Wording) -> list[str]:
    if spec.booklet.candidate_fields is None:
        return [name for name in (word("name"), word("candidate_id")) if name]
    return list(map(escape, spec.booklet.candidate_fields))

"""Warns of faults in the text of a form that do not keep it from being used."""

from sphinx_testform.common.diagnostics import Diagnostic, Kind
from sphinx_testform.common.messages import join_names
from sphinx_testform.content.nodes import Image
from sphinx_testform.edition.edition import Edition
from sphinx_testform.items.bank import Bank
from sphinx_testform.items.item import Item, Stimulus
from sphinx_testform.workflow.decimal_marks import warn_of_other_marks
from sphinx_testform.workflow.inputs import Inputs


def warn_of_content(
    test: Inputs, edition: Edition, *, measure: bool = True, is_new: bool = False
) -> None:
    """Warn of the rationales, passages and images on an edition's forms.

    With `measure`, this includes what only TeX can tell. Some advice is given only once, when the
    forms or their items are new.
    """
    has_text = any(item.has_text or item.rationale for item in edition.items)
    if not has_text and not any(stimulus.text for stimulus in edition.stimuli):
        return
    uses_tex = measure and test.spec.on_paper and test.typesetter.is_installed()
    _warn_of_rationales(test, edition, uses_tex)
    _warn_of_stray_underlines(test, edition)
    warn_of_other_marks(edition, test.reporter)
    if is_new and not test.spec.on_paper:
        _warn_of_grids(test, edition)
    with_images = []
    owners: list[Item | Stimulus] = [*edition.items, *edition.stimuli]
    for owner in owners:
        if images := _find_images(edition.bank, owner):
            with_images.append(owner)
        if is_new:
            _warn_of_missing_alt_text(test, owner, images)
    if uses_tex and with_images:
        _warn_of_shrinking(test, edition, with_images)


def _warn(test: Inputs, kind: Kind, owner: Item | Stimulus, text: str) -> None:
    test.reporter.warn(Diagnostic(text, kind, _locate(owner)))


def _locate(owner: Item | Stimulus) -> str:
    unit = "item" if isinstance(owner, Item) else "stimulus"
    return f"{owner.source}: {unit} {owner.id}"


def _warn_of_rationales(test: Inputs, edition: Edition, uses_tex: bool) -> None:
    from sphinx_testform.content.rationales import find_rationale_fault

    items = [item for item in edition.items if item.rationale]
    in_print = (
        test.typesetter.find_rationale_faults(edition.bank, items) if uses_tex and items else {}
    )
    for item in items:
        if cause := find_rationale_fault(edition.bank, item) or in_print.get(item.id):
            if not cause.endswith((".", "?", "}")):
                cause += "."
            text = f"its rationale is not shown as written: {cause}"
            _warn(test, Kind.UNPRINTABLE_RATIONALE, item, text)


def _warn_of_stray_underlines(test: Inputs, edition: Edition) -> None:
    from sphinx_testform.content.parsing import find_stray_question_ids

    for stimulus in edition.stimuli:
        if strays := find_stray_question_ids(edition.bank, stimulus):
            text = (
                f"it underlines words for {join_names(strays)}, but has no such item. "
                "Mend the id, or remove the role."
            )
            _warn(test, Kind.STRAY_UNDERLINE, stimulus, text)


def _warn_of_grids(test: Inputs, edition: Edition) -> None:
    text = (
        "it has a grid to draw on, and the computer form gives only a text box. "
        "Give out paper for it, or exclude it."
    )
    for item in edition.items:
        if any(slot.answer_space == "grid" for slot in edition.builder.build_unplaced(item).slots):
            _warn(test, Kind.GRID_ON_SCREEN, item, text)


def _warn_of_missing_alt_text(test: Inputs, owner: Item | Stimulus, images: list[Image]) -> None:
    names = dict.fromkeys(f'"{image.path.name}"' for image in images if not image.alt.strip())
    if names:
        text = (
            f"there is no alt text for {join_names(names)}. "
            "Describe it, for candidates who use a screen reader."
        )
        _warn(test, Kind.NO_ALT_TEXT, owner, text)


def _warn_of_shrinking(test: Inputs, edition: Edition, owners: list[Item | Stimulus]) -> None:
    """Warn of images that shrink much, in the narrowest column that any form gives their text."""
    bank, spec = edition.bank, edition.spec
    most_columns = dict.fromkeys(map(_locate, owners), 1)
    forms = edition.assembly.forms.values()
    places = {(placement.id, placement.section) for form in forms for placement in form.items}
    for id_, section in places:
        columns = spec.columns_of(None if section is None else spec.section(section))
        item = bank.items[id_]
        texts: list[Item | Stimulus] = (
            [item, bank.stimuli[item.stimulus]] if item.stimulus else [item]
        )
        for name in filter(most_columns.__contains__, map(_locate, texts)):
            most_columns[name] = max(most_columns[name], columns)
    for columns in sorted(set(most_columns.values())):
        alike = [owner for owner in owners if most_columns[_locate(owner)] == columns]
        for shrunken in test.typesetter.find_shrunken_images(bank, spec, columns, alike):
            text = (
                f'the image "{shrunken.image.path.name}" prints at {int(shrunken.scale * 100)}% of '
                "its size, and may be too small to read. Redraw it smaller, or if it reads well, "
                "give it a width that fits."
            )
            _warn(test, Kind.SHRUNKEN_FIGURE, shrunken.owner, text)


def _find_images(bank: Bank, owner: Item | Stimulus) -> list[Image]:
    """The images that a candidate sees in an item or a stimulus."""
    from sphinx_testform.content.parsing import parse_item, parse_stimulus
    from sphinx_testform.content.walk import find_images

    if bank.markup == "text":
        return []
    if isinstance(owner, Stimulus):
        return list(find_images(parse_stimulus(bank, owner)))
    return [image for text in parse_item(bank, owner).texts for image in find_images(text)]

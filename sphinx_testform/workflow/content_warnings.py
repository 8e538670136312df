"""Faults in the text of a form that do not keep it from being used."""

from collections.abc import Iterator

from sphinx_testform.common.diagnostics import Diagnostic, Kind
from sphinx_testform.common.messages import listing
from sphinx_testform.content.nodes import Image
from sphinx_testform.forms.form import Assembly
from sphinx_testform.items.bank import Bank
from sphinx_testform.items.item import Item, Stimulus
from sphinx_testform.workflow.inputs import Inputs


def warn_of_content(
    test: Inputs, assembly: Assembly, *, measure: bool = True, is_new: bool = False
) -> None:
    """With `measure`, also of what only TeX can tell. `is_new` is for a lock being written."""
    bank, warn = test.bank, test.reporter.warn
    items = [bank.items[id_] for id_ in assembly.item_ids]
    stimuli = [bank.stimuli[id_] for id_ in sorted({i.stimulus for i in items if i.stimulus})]
    if not any(i.has_text or i.rationale for i in items) and not any(s.text for s in stimuli):
        return
    from sphinx_testform.content.parsing import stray_question_ids

    uses_tex = measure and test.spec.on_paper and test.typesetter.is_installed()
    for item, cause in _rationale_faults(test, items, uses_tex):
        warn(
            Diagnostic(
                f"{_named(item)}: its rationale is not shown as written: {_ended(cause)}",
                Kind.UNPRINTABLE_RATIONALE,
            )
        )
    for stimulus in stimuli:
        if strays := stray_question_ids(bank, stimulus):
            cause = f"it underlines words for {listing(strays)}, but has no such item"
            warn(
                Diagnostic(
                    f"{_named(stimulus)}: {cause}. Mend the id, or remove the role.",
                    Kind.STRAY_UNDERLINE,
                )
            )

    for item in items if is_new and not test.spec.on_paper else ():
        if any(part.answer_space == "grid" for part in item.parts or (item,)):
            cause = "it has a grid to draw on, and the computer form gives only a text box"
            warn(
                Diagnostic(
                    f"{_named(item)}: {cause}. Give out paper for it, or exclude it.",
                    Kind.GRID_ON_SCREEN,
                )
            )

    owners: list[Item | Stimulus] = [*items, *stimuli]
    pictured = [(owner, found) for owner in owners if (found := _images(bank, owner))]
    for owner, found in pictured if is_new else ():
        if names := list(dict.fromkeys(f'"{i.path.name}"' for i in found if not i.alt.strip())):
            advice = "Describe it, for candidates who use a screen reader."
            warn(
                Diagnostic(
                    f"{_named(owner)}: there is no alt text for {listing(names)}. {advice}",
                    Kind.NO_ALT_TEXT,
                )
            )
    if uses_tex and pictured:
        _warn_of_shrinking(test, assembly, [owner for owner, _ in pictured])


def _warn_of_shrinking(test: Inputs, assembly: Assembly, owners: list[Item | Stimulus]) -> None:
    """Each text is tried in the narrowest column that any form gives it."""
    spec, columns = test.spec, dict.fromkeys(map(_named, owners), 1)
    for id_, section in {(p.id, p.section) for form in assembly.forms.values() for p in form.items}:
        item = test.bank.items[id_]
        count = spec.columns_of(None if section is None else spec.section(section))
        passage = [_named(test.bank.stimuli[item.stimulus])] if item.stimulus else []
        for name in (_named(item), *passage):
            columns[name] = max(columns.get(name, 1), count)
    for count in sorted({columns[_named(owner)] for owner in owners}):
        alike = [owner for owner in owners if columns[_named(owner)] == count]
        for each in test.typesetter.shrunken_images(test.bank, spec, count, alike):
            test.reporter.warn(
                Diagnostic(
                    f'{_named(each.owner)}: the image "{each.image.path.name}" prints at '
                    f"{int(each.scale * 100)}% of its size, and may be too small to read. Redraw it "
                    "smaller, or if it reads well, give it a width that fits.",
                    Kind.SHRUNKEN_FIGURE,
                ),
            )


def _rationale_faults(
    test: Inputs, items: list[Item], uses_tex: bool
) -> Iterator[tuple[Item, str]]:
    from sphinx_testform.content.rationales import rationale_fault

    items = [item for item in items if item.rationale]
    in_print = test.typesetter.rationale_faults(test.bank, items) if uses_tex and items else {}
    for item in items:
        if cause := rationale_fault(test.bank, item) or in_print.get(item.id):
            yield item, cause


def _images(bank: Bank, owner: Item | Stimulus) -> list[Image]:
    from sphinx_testform.content.parsing import item_content, stimulus_content
    from sphinx_testform.content.walk import images

    if bank.markup == "text":
        return []
    if isinstance(owner, Stimulus):
        return list(images(stimulus_content(bank, owner)))
    return [image for text in item_content(bank, owner).texts for image in images(text)]


def _named(owner: Item | Stimulus) -> str:
    return f"{owner.source}: {'item' if isinstance(owner, Item) else 'stimulus'} {owner.id}"


def _ended(cause: str) -> str:
    return cause if cause.endswith((".", "?", "}")) else cause + "."

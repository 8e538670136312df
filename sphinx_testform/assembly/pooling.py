"""Makes the pool, which has a copy of each item for each section and key that it may have."""

from collections.abc import Mapping, Sequence

import numpy as np

from sphinx_testform.assembly.pool import NONE, Ints, Mask, Pool, SectionStyle, Shape, distinct
from sphinx_testform.forms.problem import Heights, Problem


def make_pool(
    problem: Problem, ids: Sequence[str], qualifies: Mask, keys: Mapping[str, Sequence[str]]
) -> Pool:
    """Return the pool of the items with these ids.

    `qualifies` is by id and section. `keys` has, by id, the keys to offer beside the bank's. An
    item that qualifies for nothing stays in the first section, since rules may still name it.
    """
    spec, section_count = problem.spec, qualifies.shape[1]
    is_listed = qualifies.copy()
    is_listed[:, 0] |= ~qualifies.any(axis=1)
    origin, section = np.nonzero(is_listed)
    other_keys: dict[int, str] = {}
    if keys:
        copies, other_keys = _copy_for_keys([keys.get(ids[n], ()) for n in origin.tolist()])
        origin, section = origin.repeat(copies), section.repeat(copies)

    stimulus_ids, stimulus_by_origin = _number_stimuli(problem, ids)
    stimulus = stimulus_by_origin[origin]
    set_codes = np.where(stimulus == NONE, NONE, stimulus * section_count + section)
    sets = distinct(set_codes[set_codes != NONE])
    set_origin, set_section = np.divmod(sets, section_count)

    styles = _list_section_styles(problem, section_count)
    paper = problem.heights if spec.on_paper else None
    item_shapes: list[Shape] = [()] * len(origin)
    set_shapes: list[Shape] = [()] * len(sets)
    if paper:
        heights = [paper.of(style.name) for style in styles]
        item_shapes = _list_item_shapes(heights, ids, origin, section)
        set_shapes = [
            tuple(heights[place].stimuli.get(stimulus_ids[number], ()))
            for number, place in zip(set_origin.tolist(), set_section.tolist(), strict=True)
        ]
    shapes = sorted({(), *item_shapes, *set_shapes})
    get_shape_number = {shape: number for number, shape in enumerate(shapes)}.__getitem__
    shape = np.array(list(map(get_shape_number, item_shapes)), int)

    is_left_out = np.array(list(map(problem.left_out.__contains__, ids)), bool)[origin]
    is_printable = (shape > 0) | (paper is None)
    return Pool(
        ids=tuple(ids),
        origin=origin,
        section=section,
        keys=other_keys,
        qualifies=qualifies[origin, section],
        usable=qualifies[origin, section] & is_printable & ~is_left_out,
        stimulus=np.where(set_codes == NONE, NONE, np.searchsorted(sets, set_codes)),
        stimulus_ids=stimulus_ids,
        set_origin=set_origin,
        sections=styles,
        shapes=shapes,
        shape=shape,
        set_shape=np.array(list(map(get_shape_number, (*set_shapes, ()))), int),
        column_lines=paper.of(styles[0].name).column_lines if paper else 0,
        parity=int(spec.booklet.is_right_page(1)),
    )


def _copy_for_keys(other_keys: Sequence[Sequence[str]]) -> tuple[Ints, dict[int, str]]:
    """Return the number of copies of each item, and the key of each copy but an item's first."""
    copies = np.array([1 + len(keys) for keys in other_keys], int)
    first_copies = (np.cumsum(copies) - copies).tolist()
    key_by_copy: dict[int, str] = {}
    for first_copy, keys in zip(first_copies, other_keys, strict=True):
        key_by_copy.update(enumerate(keys, first_copy + 1))
    return copies, key_by_copy


def _number_stimuli(problem: Problem, ids: Sequence[str]) -> tuple[tuple[str, ...], Ints]:
    """Return the ids of these items' stimuli, and the index of each item's among them."""
    if not problem.bank.sets:  # A fast path.
        return (), np.full(len(ids), NONE)
    stimuli = [problem.bank.items[id_].stimulus or "" for id_ in ids]
    stimulus_ids = tuple(sorted(filter(None, set(stimuli))))
    numbers = {id_: number for number, id_ in enumerate(stimulus_ids)}
    return stimulus_ids, np.array([numbers.get(id_, NONE) for id_ in stimuli], int)


def _list_section_styles(problem: Problem, section_count: int) -> tuple[SectionStyle, ...]:
    """Return how each section is paged. A pool without the spec's sections has one, unnamed."""
    spec = problem.spec
    if section_count != len(spec.sections):
        return (SectionStyle(columns=spec.page.columns),)
    if not (spec.on_paper and problem.heights):
        return tuple(SectionStyle(section.name) for section in spec.sections)
    headings = problem.heights.headings
    return tuple(
        SectionStyle(
            section.name, headings.get(section.name, 0), section.start, spec.columns_of(section)
        )
        for section in spec.sections
    )


def _list_item_shapes(
    heights: Sequence[Heights], ids: Sequence[str], origin: Ints, section: Ints
) -> list[Shape]:
    """Return the shape of each item in its section, which is empty if it cannot print there."""
    shapes: list[Shape] = []
    for number, place in zip(origin.tolist(), section.tolist(), strict=True):
        id_, in_section = ids[number], heights[place]
        first_piece = in_section.items.get(id_)
        if first_piece is None:
            shapes.append(())
        elif id_ in in_section.continued:
            shapes.append(in_section.pieces(id_))
        else:  # A fast path.
            shapes.append((first_piece,))
    return shapes

"""Makes the pool: a copy of each item for each section and key that it may have."""

from collections.abc import Mapping, Sequence

import numpy as np

from sphinx_testform.assembly.pool import NONE, Mask, Pool, SectionStyle
from sphinx_testform.forms.problem import Problem


def make_pool(
    problem: Problem, ids: Sequence[str], qualifies: Mask, keys: Mapping[str, Sequence[str]]
) -> Pool:
    """`qualifies` is by id and section. `keys` has, by id, the keys to offer beside the bank's.

    An item that qualifies for nothing stays in the first section, since rules may still name it.
    """
    spec, items = problem.spec, problem.bank.items
    listed = qualifies.copy()
    listed[:, 0] |= ~qualifies.any(axis=1)
    origin, section = np.nonzero(listed)
    others = [keys.get(ids[number], ()) for number in origin.tolist()] if keys else []
    copies = np.array([1 + len(each) for each in others], int) if keys else np.ones_like(origin)
    firsts = (np.cumsum(copies) - copies).tolist()
    printed = {
        at + n: key for at, own in zip(firsts, others, strict=False) for n, key in enumerate(own, 1)
    }
    origin, section = origin.repeat(copies), section.repeat(copies)

    stimuli = [items[id_].stimulus for id_ in ids]
    numbers = {id_: number for number, id_ in enumerate(sorted(filter(None, set(stimuli))))}
    of_origin = np.array([numbers.get(id_ or "", NONE) for id_ in stimuli], int)[origin]
    codes = np.where(of_origin == NONE, NONE, of_origin * listed.shape[1] + section)
    sets = np.array(sorted(set(codes.tolist()) - {NONE}), int)
    set_origin, set_section = np.divmod(sets, listed.shape[1])

    sections = spec.sections if listed.shape[1] == len(spec.sections) else ()
    paper = problem.heights if spec.on_paper else None
    styles = tuple(
        SectionStyle(each.name, paper.headings.get(each.name, 0), each.start, spec.columns_of(each))
        if paper
        else SectionStyle(each.name)
        for each in sections
    ) or (SectionStyle(columns=spec.page.columns),)
    heights = [paper.of(each.name) for each in styles] if paper else []
    nothing: list[tuple[int, ...]] = [()]
    item_shapes, set_shapes, stimulus_ids = (
        nothing * len(origin),
        nothing * len(sets),
        tuple(numbers),
    )
    if heights:
        pairs = zip(origin.tolist(), section.tolist(), strict=True)
        item_shapes = [
            heights[n].pieces(ids[i]) if ids[i] in heights[n].items else () for i, n in pairs
        ]
        pairs = zip(set_origin.tolist(), set_section.tolist(), strict=True)
        set_shapes = [tuple(heights[n].stimuli.get(stimulus_ids[i], ())) for i, n in pairs]
    shapes = {shape: n for n, shape in enumerate(sorted({(), *item_shapes, *set_shapes}))}
    shape = np.array(list(map(shapes.__getitem__, item_shapes)), int)
    usable = np.array([id_ not in problem.left_out for id_ in ids], bool)[origin]
    return Pool(
        ids=tuple(ids),
        origin=origin,
        section=section,
        keys=printed,
        qualifies=qualifies[origin, section],
        usable=usable & qualifies[origin, section] & ((shape > 0) | (not heights)),
        stimulus=np.where(codes == NONE, NONE, np.searchsorted(sets, codes)),
        stimulus_ids=stimulus_ids,
        set_origin=set_origin,
        sections=styles,
        shapes=list(shapes),
        shape=shape,
        set_shape=np.array([shapes[each] for each in (*set_shapes, ())], int),
        column_lines=heights[0].column_lines if heights else 0,
        parity=int(spec.booklet.is_right_page(1)),
    )

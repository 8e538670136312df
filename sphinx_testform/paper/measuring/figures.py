"""Finds the images that print much smaller than they are."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from sphinx_testform.common.progress import silent
from sphinx_testform.content.nodes import Image
from sphinx_testform.items.bank import Bank
from sphinx_testform.items.item import Item, Stimulus
from sphinx_testform.paper.engine.runner import LatexRunner
from sphinx_testform.paper.measuring.measurer import HeightMeasurer
from sphinx_testform.paper.measuring.texts import measured_block, writer_for
from sphinx_testform.spec.schema import Spec

# As far as a table or a formula may shrink.
LEAST_SCALE = 0.7
# TeX tells an image by the first digits of its digest: see testformmessages.sty.
_DIGITS_TOLD = 7


@dataclass(frozen=True)
class ShrunkenImage:
    """`scale` is its printed width over its own, or over the width that its writer gave it."""

    owner: Item | Stimulus
    image: Image
    scale: float


def shrunken_images(
    runner: LatexRunner,
    cache: Path | None,
    bank: Bank,
    spec: Spec,
    columns: int,
    owners: Sequence[Item | Stimulus],
) -> Iterator[ShrunkenImage]:
    writer = writer_for(runner, bank, spec)
    blocks = {index: measured_block(writer, owner) for index, owner in enumerate(owners)}
    measured = HeightMeasurer(runner, cache, columns).measure(blocks, silent)
    for index, block in blocks.items():
        by_number = {int(image.digest[:_DIGITS_TOLD], 16): image for image in block.images}
        # Tables and options set an image on trial first, so its last width is the true one.
        widths = {(number, asked): width for number, asked, width in measured.images[index]}
        for (number, asked), width in widths.items():
            if number in by_number and width < LEAST_SCALE * asked:
                yield ShrunkenImage(owners[index], by_number[number], width / asked)

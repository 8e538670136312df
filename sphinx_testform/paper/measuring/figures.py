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
from sphinx_testform.paper.measuring.texts import make_block_writer, write_block_to_measure
from sphinx_testform.spec.schema import Spec

# An image may shrink as far as a table or a formula may, without a warning.
LEAST_SCALE = 0.7
# TeX identifies an image by this many hex digits of its digest: see testformmessages.sty.
_ID_DIGITS = 7


@dataclass(frozen=True)
class ShrunkenImage:
    """An image that prints too small, with the item or stimulus that holds it.

    `scale` is its printed width over its natural width, or over the width that its writer gave it.
    """

    owner: Item | Stimulus
    image: Image
    scale: float


def find_shrunken_images(
    runner: LatexRunner,
    cache: Path | None,
    bank: Bank,
    spec: Spec,
    columns: int,
    owners: Sequence[Item | Stimulus],
) -> Iterator[ShrunkenImage]:
    """The images of these texts that shrink below `LEAST_SCALE` on a page of so many columns."""
    writer = make_block_writer(runner, bank, spec)
    blocks = {index: write_block_to_measure(writer, owner) for index, owner in enumerate(owners)}
    measured = HeightMeasurer(runner, cache, columns).measure(blocks, silent)
    for index, block in blocks.items():
        images_by_id = {int(image.digest[:_ID_DIGITS], 16): image for image in block.images}
        # Tables and options set an image on trial first, so its last width is the true one.
        printed_widths = {
            (image_id, asked_width): width
            for image_id, asked_width, width in measured.images[index]
        }
        for (image_id, asked_width), width in printed_widths.items():
            if image_id in images_by_id and width < LEAST_SCALE * asked_width:
                yield ShrunkenImage(owners[index], images_by_id[image_id], width / asked_width)

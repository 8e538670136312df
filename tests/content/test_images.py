import io

import pytest
from PIL import Image as Picture
from PIL.PngImagePlugin import PngInfo

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content.images import convert_for_screen
from sphinx_testform.content.nodes import Figure, Text
from sphinx_testform.content.parsing import parse
from sphinx_testform.content.walk import find_images
from tests.content.helpers import markdown, rst


def draw(path, kind=None, **options):
    path.parent.mkdir(parents=True, exist_ok=True)
    Picture.new("RGB", (200, 100), "teal").save(path, kind, **options)


def only_image(text, folder, project=None):
    (image,) = find_images(parse(text, "markdown", folder, project))
    return image


@pytest.mark.parametrize(
    ("size", "expected"),
    [("", (150, 75, None)), ("{width=60pt}", (60, 30, None)), ("{width=50%}", (150, 75, 0.5))],
)
def test_sizes(tmp_path, size, expected):
    draw(tmp_path / "a b.png")
    image = only_image(f"![A *bar*](a%20b.png){size}", tmp_path)
    assert (image.alt, image.width, image.height, image.column_share) == ("A bar", *expected)


def test_a_fine_resolution_prints_smaller(tmp_path):
    draw(tmp_path / "a.png", dpi=(300, 300))
    assert only_image("![](a.png)", tmp_path).width == pytest.approx(48)


def test_figures_in_both_markups_agree(tmp_path):
    draw(tmp_path / "a.png")
    expected = (Figure(only_image("![Bar](a.png){width=2in}", tmp_path), (Text("Sales"),)),)
    assert markdown('![Bar](a.png "Sales"){width=2in}', tmp_path) == expected
    assert markdown("```{figure} a.png\n:alt: Bar\n:width: 2in\n\nSales\n```", tmp_path) == expected
    assert rst(".. figure:: a.png\n   :alt: Bar\n   :width: 2in\n\n   Sales", tmp_path) == expected


@pytest.mark.parametrize("address", ["../art/a.png", "/art/a.png"])
def test_an_image_may_be_anywhere_in_the_project(tmp_path, address):
    draw(tmp_path / "art/a.png")
    (tmp_path / "bank").mkdir()
    assert only_image(f"![]({address})", tmp_path / "bank", tmp_path).path.parent.name == "art"


@pytest.mark.parametrize(
    ("address", "cause"),
    [
        ("../outside.png", "outside the project"),
        ("%2e%2e/outside.png", "outside the project"),
        ("link.png", "outside the project"),
        ("https://example.org/a.png", "not a relative path"),
        ("data:image/png;base64,AAAA", "not a relative path"),
        ("none.png", "is missing"),
        ("page.png", "damaged or protected PDF"),
        ("notes.png", "not a picture in a known format"),
        ("cut.png", "is damaged"),
    ],
)
def test_refusals_give_the_cause(tmp_path, address, cause):
    bank = tmp_path / "bank"
    bank.mkdir()
    draw(tmp_path / "outside.png")
    (bank / "link.png").symlink_to(tmp_path / "outside.png")
    (bank / "notes.png").write_text("Dear all")
    (bank / "page.png").write_text("%PDF-1.4")
    (bank / "cut.png").write_bytes((tmp_path / "outside.png").read_bytes()[:80])
    with pytest.raises(Diagnostic, match=cause):
        only_image(f"![]({address})", bank)


@pytest.mark.parametrize(
    ("kind", "expected"), [("GIF", "PNG"), ("WEBP", "PNG"), ("PNG", "PNG"), ("JPEG", "JPEG")]
)
def test_any_raster_becomes_png_or_jpeg_whatever_its_name(tmp_path, kind, expected):
    draw(tmp_path / "a.png", kind)
    content, suffix = convert_for_screen(only_image("![](a.png)", tmp_path))
    assert Picture.open(io.BytesIO(content)).format == expected
    assert suffix == {"PNG": ".png", "JPEG": ".jpg"}[expected]


def test_a_photo_on_its_side_is_set_upright(tmp_path):
    exif = Picture.Exif()
    exif[0x0112] = 6
    draw(tmp_path / "a.jpg", exif=exif)
    image = only_image("![](a.jpg)", tmp_path)
    assert (image.width, image.height) == (75, 150)
    assert Picture.open(io.BytesIO(convert_for_screen(image)[0])).size == (100, 200)


def test_notes_inside_a_file_are_left_behind(tmp_path):
    notes = PngInfo()
    notes.add_text("Title", "the right one")
    draw(tmp_path / "a.png", pnginfo=notes)
    draw(tmp_path / "a.jpg", comment="the right one")
    for name in ("a.png", "a.jpg"):
        content, _ = convert_for_screen(only_image(f"![]({name})", tmp_path))
        assert b"the right one" in (tmp_path / name).read_bytes()
        assert b"the right one" not in content
        assert (
            Picture.open(io.BytesIO(content)).tobytes() == Picture.open(tmp_path / name).tobytes()
        )

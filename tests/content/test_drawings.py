"""SVG and PDF figures."""

import io
import subprocess

import pytest
from PIL import Image as Picture
from pypdf import PdfWriter
from pypdf.annotations import FreeText, Link
from pypdf.generic import ArrayObject, DecodedStreamObject, DictionaryObject, NameObject

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content.drawings import read_pdf_pages
from sphinx_testform.content.images import convert_for_print, convert_for_screen
from tests.builders import make_bank
from tests.content.test_images import only_image
from tests.paper.helpers import choice, page_texts, printed

RED_LEFT_HALF = '<rect width="100" height="100" fill="red"/>'


def svg(body=RED_LEFT_HALF, prolog=""):
    root = '<svg xmlns="http://www.w3.org/2000/svg" width="200" height="100">'
    return f"{prolog}{root}{body}</svg>".encode()


def names(**entries):
    return DictionaryObject({NameObject(f"/{name}"): value for name, value in entries.items()})


def pdf(change=lambda writer: None, font="Helvetica"):
    """Red on its left half, and a word in a font that is not embedded, as R writes it."""
    writer = PdfWriter()
    page = writer.add_blank_page(150, 75)
    face = names(Type=NameObject("/Font"), Subtype=NameObject("/Type1"))
    face[NameObject("/BaseFont")] = NameObject(f"/{font}")
    page[NameObject("/Resources")] = names(Font=names(F=face))
    stream = DecodedStreamObject()
    stream.set_data(b"1 0 0 rg 0 0 75 75 re f 0 g BT /F 12 Tf 100 10 Td (Time) Tj ET")
    page.replace_contents(stream)
    change(writer)
    writer.write(content := io.BytesIO())
    return content.getvalue()


def figure(folder, content):
    (folder / "figure").write_bytes(content)
    return only_image("![](figure)", folder)


def colours(png, *places):
    picture = Picture.open(io.BytesIO(png)).convert("RGB")
    return [picture.getpixel((picture.width * x, picture.height * y)) for x, y in places]


@pytest.mark.parametrize("content", [svg(), svg().replace(b"xmlns", b"id"), pdf()], ids=range(3))
def test_a_drawing_has_its_own_size_and_shows_as_png(tmp_path, content):
    image = figure(tmp_path, content)
    png, suffix = convert_for_screen(image)
    assert (image.width, image.height, suffix) == (150, 75, ".png")
    assert colours(png, (0.25, 0.5), (0.75, 0.25)) == [(255, 0, 0), (255, 255, 255)]


def test_pages_are_cropped_and_upright_and_keep_their_words():
    def add_turned_page(writer):
        writer.append(io.BytesIO(pdf()))
        writer.pages[1].cropbox.left = 25
        writer.pages[1].rotate(90)

    plain, turned = read_pdf_pages(pdf(add_turned_page))
    assert (plain.text.strip(), turned.width, turned.height) == ("Time", 75, 125)
    assert colours(turned.png(), (0.5, 0.35), (0.5, 0.45)) == [(255, 0, 0), (255, 255, 255)]


def test_scripts_links_and_notes_are_left_behind(tmp_path):
    def add_extras(writer):
        writer.pages[0][NameObject("/AA")] = names(O=names(JS=NameObject("/secret")))
        writer.add_metadata({"/Title": "secret"})
        writer.add_attachment("secret.txt", b"secret")
        writer.add_annotation(0, Link(rect=(0, 0, 9, 9), url="secret.html"))

    extras = '<title>secret</title><script>secret()</script><a href="secret.html">{}</a>'
    for content in (svg(extras.format(RED_LEFT_HALF)), pdf(add_extras)):
        image = figure(tmp_path, content)
        assert b"secret" in content
        assert b"secret" not in convert_for_print(image)[0] + convert_for_screen(image)[0]


def hide_layer(writer):
    writer.root_object[NameObject("/OCProperties")] = names(D=names(OFF=ArrayObject([names()])))


def take_from_file(writer):
    writer.pages[0]["/Contents"][NameObject("/F")] = NameObject("/other")


REFUSED = {
    'part from "other.png"': svg('<image href="other.png" width="9" height="9"/>'),
    'part from "other.svg#a"': svg('<use href="other.svg#a"/>'),
    "damaged at line 1": svg("<text>&a;</text>", '<!DOCTYPE svg [<!ENTITY a SYSTEM "other">]>'),
    "text in a <foreignObject>": svg("<foreignObject><p>Label</p></foreignObject>"),
    "no installed font has": svg('<text y="20">\U000e1234</text>'),
    "uses the font Symbol": svg('<text y="20" font-family="Symbol">m</text>'),
    "not a picture": b"<html/>",
    "has 2 pages": pdf(lambda writer: writer.add_blank_page()),
    'lacks its font "Rare"': pdf(font="Rare"),
    "comments": pdf(lambda writer: writer.add_annotation(0, FreeText(text="x", rect=(0, 0, 9, 9)))),
    "hidden layer": pdf(hide_layer),
    "part from another file": pdf(take_from_file),
    "password": pdf(lambda writer: writer.encrypt("word")),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_what_would_not_print_as_drawn_is_refused(tmp_path, cause):
    (tmp_path / "other").write_text("words")
    with pytest.raises(Diagnostic, match=cause):
        figure(tmp_path, REFUSED[cause])


def test_drawings_print_as_vectors(tmp_path):
    (tmp_path / "a.svg").write_bytes(svg(RED_LEFT_HALF + '<text x="110" y="50">12 cm</text>'))
    (tmp_path / "b.pdf").write_bytes(pdf())
    bank = make_bank([choice("a", "![](a.svg)\n\n![](b.pdf)")], markup="markdown", folder=tmp_path)
    printed(bank, tmp_path)
    booklet = tmp_path / "test-A.pdf"
    listed = subprocess.run(["pdfimages", "-list", booklet], capture_output=True, check=True)
    assert len(listed.stdout.splitlines()) == 2  # Only the table's head.
    assert "12 cm" in page_texts(booklet)[1]
    page = subprocess.run(["pdftoppm", "-r", "72", "-f", "2", booklet], capture_output=True).stdout
    counts = {colour: n for n, colour in Picture.open(io.BytesIO(page)).getcolors(10**5)}
    assert counts[255, 0, 0] == pytest.approx(2 * 75 * 75, rel=0.05)

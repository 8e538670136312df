"""Reads back what reaches the screen and the page, to compare it character by character."""

import subprocess
import unicodedata
from collections import Counter

from lxml import etree

from sphinx_testform.content.html import to_html

# One sign that fonts, or TeX and MathML, encode in two ways.
SAME_SIGN = str.maketrans(
    {
        **dict.fromkeys("‐‑", "-"),
        **{"‒": "–", "―": "—", "⁄": "/", "∕": "/", "⋅": "·", "∆": "Δ", "◦": "°", "∘": "°"},
        **dict.fromkeys("\u00ad\u200b\u200c\u200d\u200e\u2060\ufeff\ufe0f"),
    }
)


def characters(text):
    """All but the spaces, in order."""
    return "".join(unicodedata.normalize("NFKD", text).translate(SAME_SIGN).split())


def screen_text(blocks):
    """With the bullets and numbers that a browser adds to lists."""
    root = etree.fromstring(f"<div>{to_html(blocks, str, tex_source=False)}</div>")
    etree.strip_elements(root, "{*}mphantom", with_tail=False)
    for entry in root.iter("li"):
        entries = entry.getparent()
        entry.text = f"{entries.index(entry) + 1}. " if entries.tag == "ol" else "• "
    return "".join(root.itertext())


def body_texts(pdf, margin=60):
    """Each page in the order in which it was set, without its running head and foot."""
    area = ["-x", "0", "-W", "612", "-y", str(margin), "-H", str(792 - 2 * margin)]
    command = ["pdftotext", "-raw", *area, "-enc", "UTF-8", str(pdf), "-"]
    return subprocess.run(command, capture_output=True, check=True).stdout.decode().split("\f")[:-1]


def lost_and_gained(before, after):
    before, after = Counter(characters(before)), Counter(characters(after))
    return "".join((before - after).elements()), "".join((after - before).elements())

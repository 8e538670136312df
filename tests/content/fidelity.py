"""Reads back what reaches the screen and the page, to compare it character by character."""

import subprocess
import unicodedata

from lxml import etree

from sphinx_testform.content.html import to_html


def characters(text):
    """All but the spaces, in order."""
    return "".join(unicodedata.normalize("NFKD", text).split())


def screen_text(blocks):
    """With the bullets and numbers that a browser adds to lists."""
    root = etree.fromstring(f"<div>{to_html(blocks, str, tex_source=False)}</div>")
    etree.strip_elements(root, "{*}mphantom", with_tail=False)
    for entry in root.iter("li"):
        entries = entry.getparent()
        entry.text = f"{entries.index(entry) + 1}. " if entries.tag == "ol" else "• "
    return "".join(root.itertext())


def printed_text(pdf):
    """In the order in which it was set."""
    command = ["pdftotext", "-raw", "-enc", "UTF-8", str(pdf), "-"]
    return subprocess.run(command, capture_output=True, check=True).stdout.decode()

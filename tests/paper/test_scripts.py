"""Writing systems beyond Latin."""

import re
import subprocess
import unicodedata

import pytest

from sphinx_testform.paper.engine.settings import Settings
from sphinx_testform.paper.typesetter import Typesetter
from tests.builders import make_bank
from tests.content.test_drawings import svg
from tests.paper.helpers import choice, page_texts, paper_spec, printed

FONT = r"\newcommand\testformcjkfont{WenQuanYi Micro Hei}"
STEMS = {
    "chinese": "一列火车（每小时六十千米）从甲地开往乙地，两小时后到达。" * 4,
    "japanese": "「ちょっと高いですね」と言いながら、りんごを三個買いました。" * 4,
    "korean": "기차가 한 시간에 육십 킬로미터를 달립니다. " * 4 + "가나다라" * 10,
    "styled": "<u>" + "这句话很长而且有下划线" * 3 + "</u>**不**是$2$的值",
}


@pytest.mark.parametrize(("engine", "language"), [("xelatex", "zh_CN"), ("lualatex", "en")])
def test_cjk_wraps_and_prints_once_a_font_is_named(tmp_path, engine, language):
    (tmp_path / "a.svg").write_bytes(svg('<text y="50">12 cm</text>'))
    rows = [choice(id_, stem, ("甲", "乙")) for id_, stem in STEMS.items()]
    bank = make_bank([*rows, choice("z", "![](a.svg)")], markup="markdown", folder=tmp_path)
    typesetter = Typesetter(Settings(engine, language, {"preamble": FONT}))
    spec = paper_spec(page={"columns": 2}, title="测验")
    assert printed(bank, tmp_path, spec, typesetter).unprintable == {}

    booklet = tmp_path / "test-A.pdf"
    # LuaTeX may name a glyph by the compatibility ideograph that shares it.
    text = unicodedata.normalize("NFC", "".join(page_texts(booklet, "-raw"))).replace(" ", "")
    for words in (*STEMS.values(), "测验", "12 cm"):
        assert re.sub(r"</?u>|[*$ ]", "", words) in text
    lines = subprocess.check_output(["pdftotext", "-raw", booklet, "-"], encoding="utf-8")
    assert not re.search("^[，。、）」ょっ]|[（「]$", lines, re.MULTILINE)


def test_without_a_font_the_message_says_what_to_install_and_set():
    bank = make_bank([choice("a", STEMS["japanese"][1:]), choice("b", "Сколько?")])
    (cause,) = Typesetter.standalone("xelatex").measure(bank, paper_spec()).unprintable.values()
    assert "apt install fonts-noto-cjk" in cause
    assert r"\newcommand\testformcjkfont{Noto Serif CJK JP}" in cause


def test_a_script_that_pdflatex_lacks_takes_one_run_and_gives_one_message(tex_runs):
    sentence = "колько всего книг стоит на полке? " * 9
    rows = [choice(f"i{n:02}", chr(0x410 + n) + sentence) for n in range(20)]
    measurement = Typesetter.standalone().measure(make_bank([*rows, choice("z")]), paper_spec())
    (cause,) = set(measurement.unprintable.values())
    assert (len(measurement.unprintable), list(measurement.heights.items)) == (20, ["z"])
    assert re.match(r"pdflatex has no Cyrillic characters.*use xelatex", cause)
    assert len(tex_runs) == 1

"""Generated questions are imported or named, one by one: none stops the import of the others."""

import random

import pytest

from tests.exchange.samples import imported, moodle_question, moodle_quiz

TEXT = [
    *"ab1 <>&*_$%:|\\/.,-\n\t\u00a0é",
    *("word ", "___", "\n\n", "\n    ", "```", "\\(", "\\)", "$$", "x^{2}", "&lt;", "&#35;", "//"),
    *("<pre>", "</pre>", "<code>", "</code>", "<p>", "</p>", "<br>", "<u>", "<li>", "<ol>", "<td>"),
    *("{mlang en}", "{mlang}", '<span lang="de" class="multilang">', "</span>", "1e999", "0.5"),
]
GIFT = [
    *"{}=~#",
    *("::", "::t::", "->", "..", "####", "%50%", "%-100%", "T", "FALSE", "\\n", "\\=", "\\{"),
    *("[html]", "[markdown]", "[plain]", "$CATEGORY: c\n", "1:MC:", "\n=", "\n~", "~="),
]
CLOZE = [*"{}=~#", "%50%", "%100%", "\\}", "\\~", ":", "{1:SA:", "{0:NM:=", "{:MCS:", "{2:MR:=a~"]
GIFT_ANSWERS = ["=a ~b", "~%50%a ~%50%b ~c", "=a =b#c", "#1:2", "T#a#b", "=a -> b =c -> d", ""]
CLOZE_GAPS = ["1:MC:=a#b~c", "2:NM:=1:0.5~%50%2", ":SAC:=a~*#b", "1:MRS:=a~=b~c"]


def damaged(chance, text, pieces):
    for _ in range(chance.choice([0, 1, 1, 2, 4, 8])):
        place = chance.randint(0, len(text))
        piece = chance.choice(chance.choice([TEXT, pieces]))
        text = text[:place] + piece + text[place + chance.choice([0, 0, 1, 3]) :]
    return text


def question(chance, answers, pieces):
    groups = chance.choices(answers, k=chance.choice([1, 1, 1, 2, 3]))
    ends = ["", ".", "\n", "<p>"]
    return damaged(chance, "".join(f"Say {{{g}}}{chance.choice(ends)}" for g in groups), pieces)


def gift_file(chance, count):
    entries = (f"::q{n}::{question(chance, GIFT_ANSWERS, GIFT)}" for n in range(count))
    return "\n\n".join(["::whole::So? {T}", *entries])


def cloze_file(chance, count):
    sources = (question(chance, CLOZE_GAPS, CLOZE).replace("]]>", "") for _ in range(count))
    questions = [moodle_question(source, (), "cloze") for source in sources]
    formats = [f'"{name}"' for name in ("html", "markdown", "moodle_auto_format")]
    questions = [each.replace('"html"', chance.choice(formats), 1) for each in questions]
    return moodle_quiz(moodle_question(), *questions)


@pytest.mark.parametrize(("kind", "make"), [("gift", gift_file), ("moodle", cloze_file)])
def test_every_question_is_imported_or_named(tmp_path, kind, make):
    count = 400
    result = imported(kind, tmp_path, make(random.Random(1), count))
    found, skipped = len(result.bank.items), len(result.summary.skipped)
    assert found > count / 3 and skipped > count / 10
    assert found + skipped + len(result.bank.stimuli) > count


def test_escaped_gift_keeps_every_character(tmp_path):
    chance = random.Random(2)
    signs = [*"\\:#={}~*_<>&%|/-ab1", " a", "n", "->", "::", "//", "[x]"]
    texts = [["w" + "".join(chance.choices(signs, k=8)) for _ in range(3)] for _ in range(150)]

    def escaped(text):
        return "".join("\\" * (char in "\\:#={}~") + char for char in text)

    entries = ("[plain]{} {{={} ~{}}}".format(*map(escaped, each)) for each in texts)
    result = imported("gift", tmp_path, "\n\n".join(entries))
    assert [result.shown(item) for item in result.bank.items.values()] == texts

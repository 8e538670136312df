"""GIFT: questions between blank lines, with their answers in braces."""

import inspect
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise

from sphinx_testform.common.diagnostics import Diagnostic, Location
from sphinx_testform.content.nodes import Blocks
from sphinx_testform.exchange import grading, item_types
from sphinx_testform.exchange.descriptions import Descriptions
from sphinx_testform.exchange.drafts import GAP, ItemDraft, PartDraft, plain
from sphinx_testform.exchange.grading import GradedAnswer
from sphinx_testform.exchange.moodle import cloze, questions
from sphinx_testform.exchange.moodle.gift_entries import CATEGORY, GiftEntry, gift_entries
from sphinx_testform.exchange.moodle.questions import MoodleFile, TextReader
from sphinx_testform.exchange.text.html_source import TAG

Span = tuple[int, int]

# While a question is taken apart, each escaped sign is one of Unicode's noncharacters.
_SIGNS = "\\:#={}~n"
_STAND_INS = "".join(map(chr, range(0xFDD0, 0xFDD0 + len(_SIGNS))))
_RESTORED = str.maketrans(_STAND_INS, _SIGNS.replace("n", "\n"))
_HIDDEN = str.maketrans(_SIGNS[2:-1], _STAND_INS[2:-1])
_ESCAPED = str.maketrans({_STAND_INS[_SIGNS.index(sign)]: "\\" + sign for sign in "}#~"})
_TEX_WITH_N = r"n(?:e|eq|eg|u|ot|otin|abla|leq|geq|mid|parallel|subseteq|ewline)(?![A-Za-z])"
_ESCAPE = re.compile(r"\\([\\:#={}~n])")
_TITLE = re.compile(r"\s*::(.*?)::", re.DOTALL)
_FORMAT = re.compile(r"\s*\[(html|moodle|plain|markdown)\]")
_BRACKETED = r"\\\((?:(?!\\\().)*?\\\)|\\\[(?:(?!\\\[).)*?\\\]"
_MATHS = re.compile(rf"{_BRACKETED}|\$\$[^$]*\$\$", re.DOTALL)
_LISTING = re.compile(r"<(pre|code)\b(?:(?!<\1\b).)*?</\1>|```.*?```", re.DOTALL)
_MLANG = re.compile(r"\{\s*mlang\b[\w, -]*\}")
# Inside these, = ~ and # cannot be meant as GIFT's signs.
_NO_SIGNS = re.compile(
    rf"{_BRACKETED}|\$\$(?![\s$])[^$]*(?<!\s)(?<!\s[=~])\$\$|&#[xX]?[0-9A-Fa-f]+;|(?i:{TAG})",
    re.DOTALL,
)
_TRUE_FALSE = ("T", "TRUE", "F", "FALSE")
_ANSWERS_START = re.compile(
    rf"\s*(?:[=~]|####|#\s*[-+=%.\d]|(?:{'|'.join(_TRUE_FALSE)})\s*(?:#|\Z)|{cloze.HEAD.pattern})"
)


def read_gift(text: str, file: MoodleFile) -> None:
    category, descriptions = "", Descriptions(file.draft_bank)
    for whole in gift_entries(text):
        if whole.lines[0].lstrip().startswith(CATEGORY):
            path = whole.lines[0].lstrip().removeprefix(CATEGORY).lstrip(": ")
            category = questions.category_name(file.in_one_language(path, []))
            descriptions.end()
            continue
        for entry, source in _separated(whole):
            is_description = _answer_spans(source) == []
            begin = descriptions.description if is_description else descriptions.question
            with begin(Location(file.name, entry.line), _typed(source.split("\n")[0])) as draft:
                comments = " ".join(entry.comments)
                draft.id = next(iter(re.findall(r"\[id:([^\[\]]+)\]", comments)), "").strip()
                draft.columns["category"] = category
                draft.columns["tags"] = ", ".join(re.findall(r"\[tag:([^\[\]]+)\]", comments))
                draft.notes += entry.notes
                if set(whole.text) & {*_STAND_INS, GAP}:
                    raise Diagnostic("its text has a code that is no character")
                _read(source, draft, TextReader(file, draft))
    descriptions.end()


def _read(source: str, draft: ItemDraft, reader: TextReader) -> None:
    try:
        _GiftQuestion(draft, reader).read(source)
    except Diagnostic as reason:
        sets = sum(bool(_ANSWERS_START.match(piece)) for piece in re.split("[{}]", source)[1:])
        if sets < 2:
            raise
        raise Diagnostic(
            f"{reason}. It has {sets} sets of answers, so may be {sets} questions"
        ) from None


def _separated(entry: GiftEntry) -> Iterator[tuple[GiftEntry, str]]:
    """Questions with no title and no blank line between them, whose answers each end a line."""
    source = _hidden(entry.text)
    spans = _answer_spans(source) or []
    ends = [end for _, end in spans]
    is_one = _TITLE.match(source) and not any("->" in source[a:b] for a, b in spans)
    if len(ends) < 2 or is_one or any(source[end : end + 1].strip("\n") for end in ends):
        yield entry, source
        return
    notes = [*entry.notes, "no blank line parts it from its neighbour, and it was read alone"]
    for start, end in pairwise([-1, *ends[:-1], len(source)]):
        line = entry.line + source.count("\n", 0, start + 1)
        comments = entry.comments if start < 0 else []
        yield replace(entry, line=line, comments=comments, notes=notes), source[start + 1 : end]


def _hidden(source: str) -> str:
    def kept(command: str, found: re.Match[str]) -> str:
        return re.sub(rf"(?<!\\)\\(?={command})", _STAND_INS[0], found[0])

    def with_strings_kept(listing: re.Match[str]) -> str:
        is_typed = "\n" in listing[0]  # Moodle's own export writes each line end as \n.
        return re.sub(r'"[^"\n]*"', partial(kept, "n"), listing[0]) if is_typed else listing[0]

    # A writer's \neq in maths, or "\n" in a program, is not a line end.
    source = _LISTING.sub(with_strings_kept, _MATHS.sub(partial(kept, _TEX_WITH_N), source))
    source = _ESCAPE.sub(lambda found: _STAND_INS[_SIGNS.index(found[1])], source)
    return _MLANG.sub(lambda found: found[0].translate(_HIDDEN), source)


def _answer_spans(source: str) -> list[Span] | None:
    """The braces that hold answers: none in a description, and None if there is no telling."""
    title = _TITLE.match(source)
    spans, depth, start = [], 0, 0
    for brace in re.compile("[{}]").finditer(source, title.end() if title else 0):
        start = start if depth else brace.start()
        depth += 1 if brace[0] == "{" else -1
        if depth < 0:
            return None
        if depth == 0:
            spans.append((start, brace.end()))
    if depth:
        return None
    quoted = _LISTING.sub(_masked, _MATHS.sub(_masked, source))
    outside = [span for span in spans if quoted[span[0]] == "{"]
    sure = [(a, b) for a, b in spans if _ANSWERS_START.match(source[a + 1 : b - 1])]
    essays = [
        (a, b)
        for a, b in outside
        if not source[a + 1 : b - 1].strip() and not source[max(0, a - 2) : a].strip().endswith("=")
    ]
    if sure or essays:
        return sorted(sure + [(a, b) for a, b in essays if not sure or source[b : b + 1] in "\n"])
    return outside if len(outside) < 2 else None


def _masked(found: re.Match[str]) -> str:
    return " " * len(found[0])


def _typed(text: str) -> str:
    return " ".join(text.translate(_RESTORED).split())


class _GiftQuestion:
    def __init__(self, draft: ItemDraft, reader: TextReader) -> None:
        self.draft, self.reader = draft, reader
        self.format = "moodle"

    def read(self, source: str) -> None:
        if title := _TITLE.match(source):
            name = self.reader.file.in_one_language(_typed(title[1]), [])
            self.draft.name, self.draft.columns["title"] = name or self.draft.name, name
            source = source[title.end() :]
        if found := _FORMAT.match(source):
            self.format, source = found[1], source[found.end() :]
        if (spans := _answer_spans(source)) is None:
            raise Diagnostic(
                "its braces do not show where its answers are. Write \\{ and \\} in its text, "
                "and keep blank lines between questions and out of them"
            )
        edges = [0, *(edge for span in spans for edge in span), len(source)]
        pieces = [source[start:end] for start, end in pairwise(edges)]
        texts, groups = pieces[::2], [self.without_feedback(piece[1:-1]) for piece in pieces[1::2]]
        if "{" in "".join(texts + groups):
            self.draft.notes.append("braces that hold no answers were kept as text")
        if len(groups) > 1 or (groups and cloze.HEAD.match(groups[0])):
            gaps = [self.response(group, is_gap=True) for group in groups]
            self.draft.notes.append("GIFT has no cloze, but each pair of braces was read as a gap")
            item_types.set_gaps(self.draft, self.text(GAP.join(texts)), gaps)
            return
        is_in_text = bool(groups) and bool(re.sub(r"</\w+>|<br ?/?>", "", texts[-1]).strip())
        stem = self.text((GAP * is_in_text).join(texts))
        if groups and _is_match(groups[0]):
            self.match(stem, groups[0])
        else:
            response = self.response(groups[0]) if groups else PartDraft()
            item_types.set_single(self.draft, stem, response)

    def without_feedback(self, group: str) -> str:
        group = _NO_SIGNS.sub(lambda found: re.sub("[=~#]", _hide, found[0]), group)
        answers, _, general = group.partition("####")
        self.draft.add_feedback(partial(self.feedback, general))
        return answers

    def text(self, source: str, is_option: bool = False) -> Blocks:
        found = _FORMAT.match(source)
        text = source[found.end() if found else 0 :].translate(_RESTORED)
        return self.reader.read(text, found[1] if found else self.format, None, is_option)

    def feedback(self, source: str) -> Blocks:
        """Writers line up its later lines under its first."""
        return self.text(source if "<pre" in source else inspect.cleandoc(source))

    def response(self, source: str, is_gap: bool = False) -> PartDraft:
        source = source.strip()
        first, *feedback = (part.strip() for part in source.split("#", 2))
        if cloze.HEAD.match(source):
            return cloze.read_gap(source.translate(_ESCAPED).translate(_RESTORED), self.reader, {})
        if source.startswith("#"):
            return questions.numerical(self.draft, self.listed(_led(source[1:].strip())))
        if "~" in source:
            answers = self.listed(source)
            single = "=" in self.marked(source) and any(each.percent >= 100 for each in answers)
            return grading.choice(self.draft, answers, single)
        if _is_match(source):
            raise Diagnostic(
                "it has a match among other answers. Give the match a question of its own"
            )
        if first in _TRUE_FALSE:
            return self.true_false(first.startswith("T"), *feedback)
        if first.upper() in _TRUE_FALSE:
            self.draft.notes.append(
                f"{{{first}}} is a short answer, as in Moodle; true or false takes capitals"
            )
        if not source:
            return PartDraft()
        return questions.short_answer(self.draft, self.listed(_led(source)), is_gap)

    def marked(self, source: str) -> str:
        """The answers, with = and ~ only where they start one."""
        source = re.sub(r"~[ \t]*=", "=", source)
        lines = source.split("\n")
        starts = [line.lstrip() for line in lines if line.lstrip().startswith(("=", "~"))]
        if len(starts) < 2 or any("~" in line[1:] for line in starts):
            return source
        # With one answer to a line, `~x = 2` is an equation, though GIFT makes "2" the key.
        inner = [line for line in lines if "=" in line.lstrip()[1:]]
        if not inner or all(line[0] == "=" and not re.search(r"\S=|= ", line) for line in starts):
            return source
        if any(re.search(r"\S\s+=[^\s=]", line) for line in inner) or not any(
            re.match(r"=|~\s*%", line) for line in starts
        ):
            raise Diagnostic(
                "an answer has = inside it, which would start a right answer. Write \\= there"
            )
        self.draft.notes.append("an = inside an answer was kept as text")
        cuts = [len(line) - len(line.lstrip()) + 1 for line in lines]
        return "\n".join(
            line[:cut] + re.sub("=", _hide, line[cut:])
            for line, cut in zip(lines, cuts, strict=True)
        )

    def entries(self, source: str) -> list[str]:
        lead, *entries = re.split(r"(?=[=~])", self.marked(source))
        if lead.strip():
            raise Diagnostic(f'the answer "{_typed(lead)}" starts with neither = nor ~')
        return entries

    def listed(self, source: str) -> list[GradedAnswer]:
        return [self.answer(entry) for entry in self.entries(source)]

    def answer(self, entry: str) -> GradedAnswer:
        text, _, feedback = entry[1:].partition("#")
        percent = 100.0 if entry[0] == "=" else 0.0
        if weight := re.match(r"\s*%([-+0-9.,]+)%", text):
            percent, text = questions.percent(weight[1]), text[weight.end() :]
        if re.fullmatch(r"[=~]\s*[A-G]#\s*", entry):
            text += "#"  # A language or a note. Moodle's own export ends other answers so.
            self.draft.notes.append("a # that ends an answer was kept as text")
        typed = self.reader.in_one_language(_typed(_FORMAT.sub("", text, count=1))).strip()
        shown = partial(self.text, text, is_option=True)
        return GradedAnswer(percent, typed, shown, partial(self.feedback, feedback))

    def true_false(self, truth: bool, if_wrong: str = "", if_right: str = "") -> PartDraft:
        answers = []
        for value in (True, False):
            feedback = partial(self.feedback, if_right if value == truth else if_wrong)
            word = partial(plain, str(value))
            answers.append(GradedAnswer(100 * (value == truth), "", word, feedback))
        self.draft.columns["shuffle"] = "no"
        return grading.choice(self.draft, answers)

    def match(self, stem: Blocks, source: str) -> None:
        pairs = []
        for entry in self.entries(source):
            if "->" not in entry:
                raise Diagnostic(f'the pair "{_typed(entry[1:])}" lacks its ->')
            row, option = entry[1:].split("->", 1)
            if "->" in option:
                raise Diagnostic(
                    f'the pair "{_typed(entry[1:])}" has -> twice. Write -&gt; in its text'
                )
            pairs.append((self.text(row), self.reader.menu_entry(option.translate(_RESTORED))))
        rows = [pair for pair in pairs if pair[0]]
        item_types.set_match(self.draft, stem, rows, [option for _, option in pairs])


def _hide(sign: re.Match[str]) -> str:
    return sign[0].translate(_HIDDEN)


def _is_match(source: str) -> bool:
    """A lone `=p->next` is a short answer."""
    return (
        "~" not in source
        and source.lstrip()[:1] == "="
        and (source.count("->") > 1 and source.count("=") > 1)
    )


def _led(source: str) -> str:
    """A lone answer may go without its sign."""
    return source if source.startswith(("=", "~")) else "=" + source

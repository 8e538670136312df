"""LaTeX for the characters that some engine or font lacks."""

import re
import unicodedata

from sphinx_testform.common.diagnostics import Diagnostic

_ZERO_WIDTH_JOINERS = "\u200c\u200d"
_ORDINAL_INDICATORS = "ªº"
_LAST_OF_BASIC_PLANE = 0xFFFF
# Hebrew, Arabic and their neighbours, with their presentation forms.
_RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]")


def _read_table(table: str) -> dict[str, str]:
    """LaTeX by character, from entries between spaces that are each a character and its LaTeX."""
    return {entry[0]: entry[1:] for entry in table.split()}


# How each of these characters is written in a formula.
MATHS = _read_table(r"""
    α\alpha β\beta γ\gamma δ\delta ε\varepsilon ϵ\epsilon ζ\zeta η\eta θ\theta ϑ\vartheta ι\iota
    κ\kappa λ\lambda μ\mu µ\mu ν\nu ξ\xi ο{o} π\pi ϖ\varpi ρ\rho ϱ\varrho σ\sigma ς\varsigma τ\tau
    υ\upsilon φ\varphi ϕ\phi χ\chi ψ\psi ω\omega Α\mathrm{A} Β\mathrm{B} Γ\Gamma Δ\Delta
    Ε\mathrm{E} Ζ\mathrm{Z} Η\mathrm{H} Θ\Theta Ι\mathrm{I} Κ\mathrm{K} Λ\Lambda Μ\mathrm{M}
    Ν\mathrm{N} Ξ\Xi Ο\mathrm{O} Π\Pi Ρ\mathrm{P} Σ\Sigma Τ\mathrm{T} Υ\Upsilon Φ\Phi Χ\mathrm{X}
    Ψ\Psi Ω\Omega ∆\Delta
    −- ×\times ÷\div ±\pm ∓\mp ·\cdot ⋅\cdot ∙\bullet ∘\circ ∗\ast ∕/ ⁄/ ∶: ∖\setminus ¬\neg
    ≤\leq ≥\geq ⩽\leqslant ⩾\geqslant ≦\leqq ≧\geqq ≠\neq ≈\approx ≡\equiv ≅\cong ≃\simeq ∼\sim
    ∝\propto ≪\ll ≫\gg ≮\nless ≯\ngtr ≰\nleq ≱\ngeq ≐\doteq ≒\fallingdotseq ≢\not\equiv
    ∞\infty √\surd ∛{}^3\!\surd ∜{}^4\!\surd ∑\sum ∏\prod ∫\int ∬\iint ∮\oint ∂\partial ∇\nabla
    ∈\in ∉\notin ∋\ni ⊂\subset ⊃\supset ⊆\subseteq ⊇\supseteq ⊄\not\subset ⊈\nsubseteq
    ⊊\subsetneq ∪\cup ∩\cap ∅\varnothing ∀\forall ∃\exists ∄\nexists ∧\wedge ∨\vee
    ⊕\oplus ⊖\ominus ⊗\otimes ⊙\odot ∴\therefore ∵\because ∣\mid ∤\nmid ∥\parallel ∦\nparallel
    ⊥\perp ⟂\perp ∠\angle ∡\measuredangle ⌈\lceil ⌉\rceil ⌊\lfloor ⌋\rfloor ⟨\langle ⟩\rangle
    →\rightarrow ←\leftarrow ↑\uparrow ↓\downarrow ↔\leftrightarrow ↕\updownarrow ↦\mapsto
    ⇒\Rightarrow ⇐\Leftarrow ⇔\Leftrightarrow ⇌\rightleftharpoons ⇄\rightleftarrows
    ⟶\longrightarrow ⟵\longleftarrow ⟹\Longrightarrow ⟺\Longleftrightarrow
    ↗\nearrow ↘\searrow ↙\swarrow ↖\nwarrow ⋯\cdots ⋮\vdots ⋱\ddots
    ℕ\mathbb{N} ℤ\mathbb{Z} ℚ\mathbb{Q} ℝ\mathbb{R} ℂ\mathbb{C} ℓ\ell ℏ\hbar ℵ\aleph
    °{}^\circ ′{}^\prime ″{}^{\prime\prime} ‴{}^{\prime\prime\prime}
    △\triangle ▲\blacktriangle ▽\triangledown ▼\blacktriangledown ▶\blacktriangleright
    ►\blacktriangleright ◀\blacktriangleleft □\square ☐\square ◻\square ■\blacksquare
    ▪\blacksquare ○\bigcirc ◯\bigcirc ●\bullet ◇\Diamond ◊\lozenge ◆\blacklozenge ★\bigstar
    ⋆\star ✓\checkmark ✔\checkmark ♠\spadesuit ♣\clubsuit ♡\heartsuit ♢\diamondsuit
    ♭\flat ♮\natural ♯\sharp
""")

# These print the same everywhere, whatever a font has at their place.
SPELLED = {
    **_read_table(r"""
        \\textbackslash{} {\{ }\} $\$ &\& #\# _\_ %\char37{} ~\textasciitilde{}
        ^\textasciicircum{} <\textless{} >\textgreater{} |\textbar{} "\textquotedbl{}
        '\textquotesingle{} `\textasciigrave{} [{[} ]{]} ‐- ‑- ‒– ―— ℃°C ℉°F
    """),
    # Tabs and line ends.
    **dict.fromkeys("\t\n\r\v\f\x85\u2028\u2029", " "),
    # Invisible controls: word joiners, the left-to-right mark and variation selectors.
    **dict.fromkeys("\u2060\ufeff\u200e\ufe0e\ufe0f", "{}"),
    "\u00a0": r"\nobreakspace{}",
    "\u00ad": r"\-",  # Soft hyphen
    "\u200b": r"\testformbreak{}",  # Zero-width space
    "\u2007": r"\leavevmode\kern.5em{}",  # Figure space
    "\u202f": r"\,",  # Narrow no-break space
    # Spaces of a fixed width.
    **{
        space: rf"\hspace{{{ems}em}}"
        for space, ems in zip(
            "\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2008\u2009\u200a\u205f\u3000",
            (0.5, 1, 0.5, 1, 0.33, 0.25, 0.17, 0.25, 0.17, 0.08, 0.22, 1),
            strict=True,
        )
    },
}

# The name of LaTeX's accent command, by combining mark.
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0305\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327",
        "`'^~==u.\"rHvdc",
        strict=True,
    )
)


def check_direction(latex: str) -> None:
    """Raise a `Diagnostic` if there is any right-to-left text.

    The default fonts have these letters, so TeX would print them backwards without a warning.
    """
    if match := _RIGHT_TO_LEFT.search(latex):
        raise Diagnostic(
            f"right-to-left text (U+{ord(match[0]):04X}) cannot be printed; use an image of it"
        )


def split_script_character(character: str) -> tuple[str, str] | None:
    """`super` or `sub` and the plain sign, for a character such as ² or ₙ. Otherwise None."""
    tag = _read_decomposition_tag(character)
    if tag not in ("<super>", "<sub>"):
        return None
    if character in _ORDINAL_INDICATORS or ord(character) > _LAST_OF_BASIC_PLANE:
        return None
    plain = unicodedata.normalize("NFKC", character)
    if len(plain) > 1 or not (plain.isascii() or plain in MATHS):
        return None
    return tag.strip("<>"), plain


def write_stand_in(character: str) -> str | None:
    """The LaTeX that prints in place of a character when the font lacks it, if there is any."""
    if character in MATHS:
        return rf"\ensuremath{{{MATHS[character]}}}"
    if character in _ZERO_WIDTH_JOINERS:
        return "{}"
    parts = unicodedata.normalize("NFKC", character)
    plain = "".join(_write_part(part) for part in parts if part != character)
    match _read_decomposition_tag(character):
        case "<super>":
            return rf"\textsuperscript{{{plain}}}"
        case "<sub>":
            return rf"\textsubscript{{{plain}}}"
        case "<fraction>":
            numerator, _, denominator = parts.partition("⁄")
            return rf"\testformfraction{{{numerator}}}{{{denominator}}}"
        case "<circle>" if parts.isascii():
            return rf"\textcircled{{\scriptsize {plain}}}"
        case "<wide>":
            return plain
        case "<compat>" if parts.isascii():
            return plain
    return write_with_accents(character)


def write_with_accents(letter: str) -> str | None:
    """A Latin letter and its marks as accent commands, or None if it cannot be written so."""
    base, *marks = list(unicodedata.normalize("NFD", letter))
    is_latin = base.isascii() and base.isalnum()
    if not (marks and is_latin and set(marks) <= _ACCENTS.keys()):
        return None
    latex = base
    for mark in marks:
        latex = rf"\{_ACCENTS[mark]}{{{latex}}}"
    return latex


def _write_part(part: str) -> str:
    """The LaTeX for one of the characters that another decomposes into."""
    return write_stand_in(part) or SPELLED.get(part, part)


def _read_decomposition_tag(character: str) -> str:
    """The first word of a character's decomposition in Unicode, such as `<super>` for ²."""
    return unicodedata.decomposition(character).partition(" ")[0]

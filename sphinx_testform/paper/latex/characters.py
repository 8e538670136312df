"""LaTeX for the characters that some engine or font lacks."""

import re
import unicodedata

from sphinx_testform.common.diagnostics import Diagnostic

_RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]")


def _pairs(table: str) -> dict[str, str]:
    return {entry[0]: entry[1:] for entry in table.split()}


MATHS = _pairs(r"""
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
    **_pairs(r"""
        \\textbackslash{} {\{ }\} $\$ &\& #\# _\_ %\char37{} ~\textasciitilde{}
        ^\textasciicircum{} <\textless{} >\textgreater{} |\textbar{} "\textquotedbl{}
        '\textquotesingle{} `\textasciigrave{} [{[} ]{]} ‐- ‑- ‒– ―— ℃°C ℉°F
    """),
    **dict.fromkeys("\t\n\r\v\f\x85\u2028\u2029", " "),
    **dict.fromkeys("\u2060\ufeff\u200e\ufe0e\ufe0f", "{}"),
    "\u00a0": r"\nobreakspace{}",
    "\u00ad": r"\-",
    "\u200b": r"\testformbreak{}",
    "\u2007": r"\leavevmode\kern.5em{}",
    "\u202f": r"\,",
    **{
        space: rf"\hspace{{{ems}em}}"
        for space, ems in zip(
            "\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2008\u2009\u200a\u205f\u3000",
            (0.5, 1, 0.5, 1, 0.33, 0.25, 0.17, 0.25, 0.17, 0.08, 0.22, 1),
            strict=True,
        )
    },
}

_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0305\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327",
        "`'^~==u.\"rHvdc",
        strict=True,
    )
)


def check_direction(latex: str) -> None:
    """The default fonts have these letters, so TeX would print them backwards without a word."""
    if found := _RIGHT_TO_LEFT.search(latex):
        raise Diagnostic(
            f"right-to-left text (U+{ord(found[0]):04X}) cannot be printed; use an image of it"
        )


def script(character: str) -> tuple[str, str] | None:
    """`super` or `sub` and the plain sign, for a character of an exponent or an index."""
    kind = unicodedata.decomposition(character).partition(" ")[0]
    plain = unicodedata.normalize("NFKC", character)
    if (
        kind not in ("<super>", "<sub>")
        or character in "ªº"
        or len(plain) > 1
        or ord(character) > 0xFFFF
    ):
        return None
    return (kind.strip("<>"), plain) if plain.isascii() or plain in MATHS else None


def stand_in(character: str) -> str | None:
    """What prints in place of the character when the font lacks it."""
    if character in MATHS:
        return rf"\ensuremath{{{MATHS[character]}}}"
    if character in "\u200c\u200d":
        return "{}"
    kind = unicodedata.decomposition(character).partition(" ")[0]
    parts = unicodedata.normalize("NFKC", character)
    plain = "".join(stand_in(p) or SPELLED.get(p, p) for p in parts if p != character)
    match kind:
        case "<super>":
            return rf"\textsuperscript{{{plain}}}"
        case "<sub>":
            return rf"\textsubscript{{{plain}}}"
        case "<fraction>":
            above, _, below = parts.partition("⁄")
            return rf"\testformfraction{{{above}}}{{{below}}}"
        case "<circle>" if parts.isascii():
            return rf"\textcircled{{\scriptsize {plain}}}"
        case "<wide>":
            return plain
        case "<compat>" if parts.isascii():
            return plain
    return accented(character)


def accented(letter: str) -> str | None:
    """A Latin letter with its marks, spelled with accent commands."""
    base, *marks = list(unicodedata.normalize("NFD", letter))
    if not (marks and base.isascii() and base.isalnum() and set(marks) <= _ACCENTS.keys()):
        return None
    for mark in marks:
        base = rf"\{_ACCENTS[mark]}{{{base}}}"
    return base

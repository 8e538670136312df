"""The symbols of LaTeX, amsmath and amssymb, by how TeX spaces them."""

import unicodedata
from typing import Literal, NamedTuple

# How TeX spaces a symbol. A "large" symbol is an operator such as a sum or an integral.
Role = Literal[
    "letter", "digit", "plain", "binary", "relation", "open", "close", "comma", "large", "function"
]


class Symbol(NamedTuple):
    """A symbol of maths: how TeX spaces it, and what it looks like in Unicode."""

    role: Role
    text: str


# Each entry is a command's name, then its one character. Of two names, the first is preferred.
_NAMED: dict[Role, str] = {
    "letter": """
        alphaα betaβ gammaγ deltaδ epsilonϵ varepsilonε zetaζ etaη thetaθ varthetaϑ iotaι kappaκ
        varkappaϰ lambdaλ muμ nuν xiξ piπ varpiϖ rhoρ varrhoϱ sigmaσ varsigmaς tauτ upsilonυ phiϕ
        varphiφ chiχ psiψ omegaω imathı jmathȷ partial∂ varGamma𝛤 varDelta𝛥 varTheta𝛩 varLambda𝛬
        varXi𝛯 varPi𝛱 varSigma𝛴 varUpsilon𝛶 varPhi𝛷 varPsi𝛹 varOmega𝛺""",
    "plain": """
        GammaΓ DeltaΔ ThetaΘ LambdaΛ XiΞ PiΠ SigmaΣ UpsilonΥ PhiΦ PsiΨ OmegaΩ digammaϝ alephℵ bethℶ
        gimelℷ dalethℸ hbarℏ hslashℏ ellℓ wp℘ Reℜ Imℑ mho℧ ethð infty∞ nabla∇ prime′ backprime‵
        emptyset∅ varnothing∅ forall∀ exists∃ nexists∄ neg¬ lnot¬ top⊤ bot⊥ surd√ complement∁
        angle∠ measuredangle∡ sphericalangle∢ triangle△ triangledown▽ blacktriangle▲
        blacktriangledown▼ square□ Box□ blacksquare■ lozenge◊ blacklozenge⧫ Diamond◇ bigstar★
        clubsuit♣ diamondsuit♢ heartsuit♡ spadesuit♠ flat♭ natural♮ sharp♯ checkmark✓ maltese✠
        circledR® circledSⓈ diagup╱ diagdown╲ backslash\\ vert| Vert‖ |‖ ldots… dots… dotsc… dotso…
        cdots⋯ dotsb⋯ dotsm⋯ dotsi⋯ vdots⋮ ddots⋱ %% ## && $$ __ S§ P¶ yen¥""",
    "binary": """
        pm± mp∓ times× div÷ cdot⋅ ast∗ star⋆ circ∘ bullet∙ cap∩ cup∪ uplus⊎ sqcap⊓ sqcup⊔ vee∨ lor∨
        wedge∧ land∧ setminus∖ smallsetminus∖ wr≀ diamond⋄ bigtriangleup△ bigtriangledown▽
        triangleleft◃ triangleright▹ lhd⊲ rhd⊳ unlhd⊴ unrhd⊵ oplus⊕ ominus⊖ otimes⊗ oslash⊘ odot⊙
        bigcirc◯ dagger† ddagger‡ amalg⨿ dotplus∔ Cap⋒ Cup⋓ barwedge⊼ veebar⊻ doublebarwedge⩞
        boxplus⊞ boxminus⊟ boxtimes⊠ boxdot⊡ divideontimes⋇ ltimes⋉ rtimes⋊ leftthreetimes⋋
        rightthreetimes⋌ curlywedge⋏ curlyvee⋎ circleddash⊝ circledast⊛ circledcirc⊚ centerdot⬝
        intercal⊺""",
    "relation": """
        leq≤ le≤ geq≥ ge≥ neq≠ ne≠ leqslant⩽ geqslant⩾ leqq≦ geqq≧ ll≪ gg≫ lll⋘ ggg⋙ equiv≡ sim∼
        simeq≃ approx≈ approxeq≊ cong≅ asymp≍ doteq≐ propto∝ varpropto∝ prec≺ succ≻ preceq⪯ succeq⪰
        subset⊂ supset⊃ subseteq⊆ supseteq⊇ subsetneq⊊ supsetneq⊋ subseteqq⫅ supseteqq⫆ subsetneqq⫋
        supsetneqq⫌ varsubsetneq⊊ varsupsetneq⊋ nsubseteq⊈ nsupseteq⊉ Subset⋐ Supset⋑ sqsubset⊏
        sqsupset⊐ sqsubseteq⊑ sqsupseteq⊒ in∈ ni∋ owns∋ notin∉ vdash⊢ dashv⊣ models⊨ vDash⊨ Vdash⊩
        nvdash⊬ nvDash⊭ perp⟂ mid∣ nmid∤ parallel∥ nparallel∦ shortmid∣ shortparallel∥ bowtie⋈
        smile⌣ frown⌢ smallsmile⌣ smallfrown⌢ lesssim≲ gtrsim≳ lessapprox⪅ gtrapprox⪆ lessgtr≶
        gtrless≷ lesseqgtr⋚ gtreqless⋛ lessdot⋖ gtrdot⋗ eqslantless⪕ eqslantgtr⪖ nless≮ ngtr≯ nleq≰
        ngeq≱ nleqslant≰ ngeqslant≱ lneq⪇ gneq⪈ lneqq≨ gneqq≩ nsim≁ ncong≇ nprec⊀ nsucc⊁ precsim≾
        succsim≿ preccurlyeq≼ succcurlyeq≽ backsim∽ backsimeq⋍ thicksim∼ thickapprox≈ eqsim≂
        triangleq≜ circeq≗ eqcirc≖ doteqdot≑ risingdotseq≓ fallingdotseq≒ bumpeq≏ Bumpeq≎ between≬
        pitchfork⋔ therefore∴ because∵ vartriangle▵ vartriangleleft⊲ vartriangleright⊳
        trianglelefteq⊴ trianglerighteq⊵ ntriangleleft⋪ ntriangleright⋫ blacktriangleleft◀
        blacktriangleright▶ leftarrow← gets← rightarrow→ to→ leftrightarrow↔ uparrow↑ downarrow↓
        updownarrow↕ Leftarrow⇐ Rightarrow⇒ Leftrightarrow⇔ Uparrow⇑ Downarrow⇓ Updownarrow⇕
        longleftarrow⟵ longrightarrow⟶ longleftrightarrow⟷ Longleftarrow⟸ Longrightarrow⟹
        Longleftrightarrow⟺ implies⟹ impliedby⟸ iff⟺ mapsto↦ longmapsto⟼ hookleftarrow↩
        hookrightarrow↪ nearrow↗ searrow↘ swarrow↙ nwarrow↖ leftharpoonup↼ leftharpoondown↽
        rightharpoonup⇀ rightharpoondown⇁ rightleftharpoons⇌ leftrightharpoons⇋ upharpoonleft↿
        upharpoonright↾ downharpoonleft⇃ downharpoonright⇂ leftleftarrows⇇ rightrightarrows⇉
        leftrightarrows⇆ rightleftarrows⇄ upuparrows⇈ downdownarrows⇊ twoheadleftarrow↞
        twoheadrightarrow↠ leftarrowtail↢ rightarrowtail↣ curvearrowleft↶ curvearrowright↷
        circlearrowleft↺ circlearrowright↻ rightsquigarrow⇝ leadsto⇝ leftrightsquigarrow↭
        dashleftarrow⇠ dashrightarrow⇢ Lleftarrow⇚ Rrightarrow⇛ Lsh↰ Rsh↱ multimap⊸ nleftarrow↚
        nrightarrow↛ nleftrightarrow↮ nLeftarrow⇍ nRightarrow⇏ nLeftrightarrow⇎""",
    "open": "{{ lbrace{ lbrack[ langle⟨ lfloor⌊ lceil⌈ lvert| lVert‖ ulcorner⌜ llcorner⌞",
    "close": "}} rbrace} rbrack] rangle⟩ rfloor⌋ rceil⌉ rvert| rVert‖ urcorner⌝ lrcorner⌟",
    "comma": "colon: cdotp⋅ ldotp.",
    "large": """
        sum∑ prod∏ coprod∐ bigcap⋂ bigcup⋃ bigsqcup⨆ bigvee⋁ bigwedge⋀ bigodot⨀ bigoplus⨁
        bigotimes⨂ biguplus⨄ int∫ iint∬ iiint∭ iiiint⨌ oint∮""",
}
# Characters that stand for themselves.
_TYPED: dict[Role, str] = {
    "letter": "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ",
    "digit": "0123456789",
    "plain": "./|@",
    "binary": "+",
    "relation": "=<>:",
    "open": "([",
    "close": ")]!?",
    "comma": ",;",
}
# Functions that have their subscript beneath them in a display.
_LIMIT_FUNCTIONS = "det gcd inf lim liminf limsup max min Pr sup"
_FUNCTIONS = f"""
    arccos arcsin arctan arg cos cosh cot coth csc deg dim exp hom ker lg ln log sec sin sinh tan
    tanh {_LIMIT_FUNCTIONS}"""


def _parse_entries(entries: str) -> dict[str, str]:
    """Return the character of each command in a table such as "alphaα betaβ"."""
    return {"\\" + entry[:-1]: entry[-1] for entry in entries.split()}


def _list_named_symbols() -> dict[str, Symbol]:
    symbols = {}
    for role, entries in _NAMED.items():
        for command, character in _parse_entries(entries).items():
            symbols[command] = Symbol(role, character)
    return symbols


def _list_typed_symbols() -> dict[str, Symbol]:
    symbols = {}
    for role, characters in _TYPED.items():
        for character in characters:
            symbols[character] = Symbol(role, character)
    return symbols


def _is_delimiter(symbol: Symbol) -> bool:
    """Whether TeX can stretch a symbol: most brackets, and slashes, bars and upright arrows."""
    if symbol.role in ("open", "close") and symbol.text not in "!?⌜⌝⌞⌟":
        return True
    return symbol.text in "/\\|‖↑↓↕⇑⇓⇕"


_COMMANDS = _list_named_symbols()
# Every symbol, by its token in TeX.
SYMBOLS = {
    **_COMMANDS,
    **_list_typed_symbols(),
    **{"\\" + name: Symbol("function", name) for name in _FUNCTIONS.split()},
    "-": Symbol("binary", "−"),
    "*": Symbol("binary", "∗"),
    r"\bmod": Symbol("binary", "mod"),
    r"\liminf": Symbol("function", "lim\u2009inf"),
    r"\limsup": Symbol("function", "lim\u2009sup"),
}
# Operators that have their scripts beneath and above them in a display. Integrals do not.
TAKES_LIMITS = {
    *("\\" + name for name in _LIMIT_FUNCTIONS.split()),
    *(name for name, symbol in _COMMANDS.items() if symbol.role == "large" and "int" not in name),
}
# What may follow \left, \right or \big, with the character that it shows as.
DELIMITERS = {
    **{name: symbol.text for name, symbol in SYMBOLS.items() if _is_delimiter(symbol)},
    "<": "⟨",
    ">": "⟩",
    ".": "",
}

# What writers type, with the TeX that every engine prints it by.
SPELLINGS = {
    # In reverse, so that the first command with a character is the one that stays.
    **{
        symbol.text: name
        for name, symbol in reversed(_COMMANDS.items())
        if not symbol.text.isascii()
    },
    **dict.fromkeys("−–", "-"),
    **dict.fromkeys("′’", "'"),
    **dict.fromkeys(("\u00a0", r"\nobreakspace"), "~"),
    **dict.fromkeys(("°", r"\degree", r"\textdegree"), r"{}^{\circ}"),
    **{typed: rf"\mathbb{{{letter}}}" for typed, letter in zip("ℕℤℚℝℂ", "NZQRC", strict=True)},
    **{rf"\{name}": rf"\operatorname{{{name}}}" for name in ("sen", "tg", "cotg", "lcm", "sgn")},
    "″": "''",
    "·": r"\cdot",
    "µ": r"\mu",
    "∆": r"\Delta",
    "%": r"\%",
    "#": r"\#",
    r"\lt": "<",
    r"\gt": ">",
    r"\textless": "<",
    r"\textgreater": ">",
    r"\textbar": "|",
    r"\textquotesingle": "'",
    r"\textdollar": r"\$",
    r"\pounds": r"\text{£}",
    r"\euro": r"\text{€}",
    r"\dag": r"\dagger",
    r"\ddag": r"\ddagger",
    r"\space": "\\ ",
    r"\>": r"\:",
    r"\bm": r"\boldsymbol",
    r"\pmb": r"\boldsymbol",
    r"\Bbb": r"\mathbb",
    r"\uline": r"\underline",
    r"\hbox": r"\mbox",
    # These are dropped.
    r"\nonumber": " ",
    r"\notag": " ",
    r"\ensuremath": " ",
    r"\xspace": " ",
}

_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻᵀ"
_SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ"
# Unicode's superscripts and subscripts, each with its mark in TeX and its plain sign.
SCRIPTS = {
    **{typed: ("^", unicodedata.normalize("NFKC", typed)) for typed in _SUPERSCRIPTS},
    **{typed: ("_", unicodedata.normalize("NFKC", typed)) for typed in _SUBSCRIPTS},
}

_NAMED_TEXT_CHARACTERS = """
    textbackslash\\ textasciitilde~ textasciicircum^ textless< textgreater> textbar|
    textquotesingle' textquotedbl" textquoteleft‘ textquoteright’ textquotedblleft“
    textquotedblright” textendash– textemdash— textunderscore_ textdollar$ textdegree°
    textcent¢ texteuro€ textsterling£ pounds£ textmuµ texttimes× textdiv÷ textpm±
    textbullet• textperiodcentered· textperthousand‰ textellipsis… ldots… dots… copyright©"""
# LaTeX's commands for characters in running text.
TEXT_CHARACTERS = {
    **{"\\" + special: special for special in "%#&$_{}"},
    **_parse_entries(_NAMED_TEXT_CHARACTERS),
}

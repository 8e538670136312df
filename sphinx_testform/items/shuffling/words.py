"""Wording that ties an option to its place. It backs up the rules that go by structure."""

import re
import unicodedata
from functools import cached_property
from typing import Any


def _join_alternatives(words: str) -> str:
    """A pattern that matches any of these words. An underscore stands for a space in a phrase."""
    return "(?:" + "|".join(words.split()).replace("_", " ") + ")"


class _LazyPattern:
    """A regular expression that ignores case, and matches any of its alternatives.

    It is compiled when first used, since compiling takes as long as assembling a small test.
    """

    def __init__(self, *alternatives: str) -> None:
        self._pattern_text = "|".join(alternatives)

    @cached_property
    def _compiled(self) -> re.Pattern[str]:
        return re.compile(self._pattern_text, re.IGNORECASE)

    def __getattr__(self, method: str) -> Any:
        return getattr(self._compiled, method)


# Each list gives one idea in many languages. Those called unspaced are for scripts in which a word
# touches its neighbours, so that no word boundary can be asked for.
_OPTION = _join_alternatives(r"""
    options? choices? answers? responses? distractors? alternati[ve]\w* opci[oó]n\w* opç\w+ opzion\w
    letras? incisos? respuestas? respostas? rispost[ae] réponses? propositions? antwort\w*
    antwoord\w* opties? svar\w* vastau\w+ vaihtoeh\w+ odpow[ie]\w+ odpově\w+ válasz\w* răspuns\w*
    variant\w* odgovor\w* seçene\w+ şık\w* cevap\w* jawa[bp]an pilihan đáp_án phương_án
    вариант\w* ответ\w* варіант\w* відповід\w+ отговор\w* απ[αά]ντ[ηή]σ\w+ επιλογ\w+ \w*תשוב\w+
    \w*خيار\w* \w*جاب[ةا]\w* گزینه\w* विकल्प
""")
_OPTION_UNSPACED = _join_alternatives("选项 選項 答案 故选 故選 選択肢 正解 보기 정답 ข้อ ตัวเลือก")
_RIGHT = _join_alternatives(r"""
    (?:in)?corr?e[ck]?t\w* right wrong true false vraie?s? justes? cert[ao]s? ciert[ao]s?
    verdade\w+ fals[aoe]s? errad[ao]s? giust\w esatt\w richtig falsch stimm\w+ (?:on)?juist goed
    rätt riktig\w* rigtig\w* oikein oikeita poprawn\w+ prawidłow\w+ správn\w+ helyes\w* to[čc]n\w+
    doğru\w* yanlış\w* benar salah betul đúng sai (?:не)?верн\w* правильн\w+ вірн\w+ σωστ\w+
    נכונ\w+ صحيح\w* صحیح
""")
_RIGHT_UNSPACED = _join_alternatives("正确 正確 都对 都對 均对 错误 錯誤 正しい 옳 맞 ถูก सही")
_ONLY = _join_alternatives("""
    not all_but only just same_as except
    s[oó]lo solamente únicamente apenas somente só seule?(?:ment)?
    uniquement soltanto nur alleen enkel bara endast kun vain tylko pouze jen csak doar numai samo
    yalnız(?:ca)? sadece hanya saja chỉ только лише тільки само μόνο רק فقط
""")
_ONLY_UNSPACED = _join_alternatives("只有 仅 僅 のみ だけ केवल เฉพาะ")
_EARLIER = _join_alternatives(r"""
    above previous preceding foregoing aforementioned anteriore?s? acima arriba précédente?s?
    ci-dessus precedent[ei] sopra oben\w* obige\w* genannten vorherige\w* bovenstaande voorgaande
    ovan\w* ovenst\w+ ovenfor edell[äi]\w* yllä\w* powyższ\w+ wymienion\w+ uveden\w+ předchozí\w*
    fenti\w* előző\w* de_mai_sus navede\w+ yukarıdaki\w* di_?atas trên \w*перечисленн\w+ выше\w*
    указанн\w+ предыдущ\w+ перелічен\w+ вище\w* изброен\w+ посочен\w+ παραπάνω ανωτέρω
    προηγούμεν\w+
""")
_ALL_OR_NONE = _join_alternatives(r"""
    all none both neither tod[ao]s? ningun[ao]? amb[ao]s nenhuma? totes cap toute?s? tous aucune?
    les_deux tutt[eio] nessun[ao]? entramb[ei] alles? allen keine[rs]? beides? nichts geen allemaal
    alla allt alt ingen inget båda begge kaikki molemmat ei_mikään wszystk\w+ żad\w+ ob[ai]e?
    všechn\w+ všetk\w+ žádn\w+ žiadn\w+ mind(?:egyik|kettő)? egyik_sem toate nici_?un\w+ ambele
    sve ništa nijed\w+ hepsi hiçbiri ikisi_de semua(?:nya)? tidak_ada keduanya tiada tất_cả cả_hai
    không_có вс[её] оба обе ни_од\w+ ничего нет усі всі жод\w+ всички нито όλ[αεο]\w* καν[εέ]να
    καμία כל אף جميع كل لا_شيء همه هیچ\W?کدام lahat wala zote hakuna
""")
_ORDINAL = _join_alternatives(r"""
    first second third fourth fifth last primer[ao]?s? primeir[ao]s? segund[ao] tercei?r[ao]?
    [uú]ltim[aoei]s? premi[eè]re?s? deuxième derni[eè]re?s? prim[aoei] second[ao] erste[nrs]?
    zweite[nrs]? letzte[nrs]? eerste tweede laatste första første pierwsz\w+ první első primele
    ilk pertama перв\w+ втор\w+ последн\w+ перш\w+ πρώτ\w+
""")
_COUNT = _join_alternatives("""
    two three four dos tres duas dois três deux trois due tre zwei drei beiden twee drie två dwie
    dvě két două iki(?:si)? dua два две три дві δύο
""")
_THEM = _join_alternatives(
    "ell[ao]s [eé]st[ao]s elles eux quest[ei] ess[ei] diesen deze dessa nich них этих"
)

# Phrases that, in these very words, can only be about the options: "none of the above".
ABOUT_THE_OTHERS = _LazyPattern(
    r"\b(?:(?:none|all|both|neither|any|either|each|one|two|some) of (?:the )?"
    r"(?:above|below|these|those|them|options|answers|choices|alternatives|statements|others?"
    r"|listed|given|following|preceding|previous|foregoing)\b"
    r"|(?:none|all) of the (?:two|three|four|five)\W*$|(?:all|none|both|as) (?:the )?above"
    r"|(?:all|both|none|neither|no) (?:\w+ ){0,3}(?:correct|true|false)\b"
    r"|the (?:above|former|latter)\b|(?:options?|answers?|choices?) (?:above|below|listed)"
    r"|(?:nenhuma?|tod[ao]s|ningun[ao]|ambas)\b.{0,40}"
    r"\b(?:anteriores|acima|alternativas|opciones|opções|respostas|respuestas|correc?tas?)"
    r"|(?:aucune?|toutes|tous)\b.{0,40}\b(?:ces|ci-dessus|précédente?s|réponses)"
    r"|(?:keine[rs]?|alle)\b.{0,40}\b(?:genannten|obigen|antworten)"
    r"|(?:nessun[ao]|tutt[ei])\b.{0,40}\b(?:precedenti|queste|risposte)"
    r"|(?:geen|alle)\b.{0,40}\bbovenstaande"
    r"|n\.?[dr]\.?a\.?$)|перечисленн|以上(?:都|皆|均|全)",
    r"^\W*(?:both|neither|none|all|other|all (?:two|three|four)|(?:i )?do(?: not|n.t) know)\W*$",
)
# Looser phrases of the same kind, in many languages: "all answers above", or just "neither".
PERHAPS_ABOUT_THE_OTHERS = _LazyPattern(
    rf"^\W*(?:\w+ ){{0,2}}{_ALL_OR_NONE} (?:\S+ ){{0,4}}(?:{_EARLIER}|{_OPTION}|{_RIGHT})\b",
    rf"^\W*{_EARLIER} (?:\S+ ){{0,2}}{_ALL_OR_NONE}\b|^\W*{_ALL_OR_NONE}\W*$",
    rf"^\W*{_ALL_OR_NONE} \w+ (?:{_COUNT}|{_THEM})\W*$",
    r"上述|上記|前述|^以上|^(?:全部(?:\W*$|都|皆|正[确確]|[错錯])|都不|均不|全都|すべて|全て|いずれ|どれ|両方)|[两兩二三]者(?:都|皆|均)",
    r"모두|^위의? |(?:정?답) ?없음|ทุกข้อ|ไม่มีข้อ|उपरोक्त|उपर्युक्त|इनमें से|সবগুলো|কোনটিই|ما سبق|ما ذكر|הנ.ל",
)
# Options named by their places: "the first answer is right", "the last two".
BY_POSITION = _LazyPattern(
    rf"\b{_ORDINAL} (?:\w+ ){{0,3}}{_OPTION}\W*(?:$|(?:\w+ ){{0,2}}{_RIGHT}\b)",
    rf"\b(?:{_ORDINAL} {_COUNT}|{_COUNT} {_ORDINAL})\W*(?:$|{_OPTION}\b|(?:\w+ ){{0,2}}{_RIGHT}\b)",
    r"[前后後][两兩二三][项項者个個]|第[一二三四].?(?:选项|選項)",
)
# Looser phrases of the same kind: "only the first", "the previous answer".
PERHAPS_BY_POSITION = _LazyPattern(
    rf"\b(?:{_EARLIER} {_COUNT}|{_COUNT} {_EARLIER}|{_ONLY} (?:\w+ )?{_ORDINAL})\W*$",
    rf"\b{_ORDINAL} (?:\w+ ){{0,3}}{_OPTION}\b|\b{_OPTION} (?:\w+ )?(?:{_ORDINAL}|{_EARLIER})\b",
    rf"\b{_EARLIER} (?:\w+ )?{_OPTION}\b|^\W*(?:\w+ ){{0,2}}{_ORDINAL} \w+ (?:\w+ )?{_ORDINAL}\W*$",
)
# Words that make a label beside them the name of an option.
OPTION_WORD = _LazyPattern(rf"\b{_OPTION}(?!\w)", _OPTION_UNSPACED)
# Those, and words that pass judgement on an option: "correct", "only".
VERDICT_WORD = _LazyPattern(
    OPTION_WORD.pattern, rf"\b(?:{_RIGHT}|{_ONLY})(?!\w)", _RIGHT_UNSPACED, _ONLY_UNSPACED
)

_LETTER = r"(?:[A-J]|\([A-Ja-j]\))"
_AND = r"(?:and|or|nor|&|e|ou|y|o|et|und|oder)"
# "option B", "the answer is (c)", "A is correct"
CITES_A_LETTER = re.compile(
    rf"\b(?i:options?|choices?|answers?|distractors?|alternativ[ae]s?|opci[oó]n|opção|letra)"
    rf"(?: is|:)? {_LETTER}(?!\w)"
    rf"|(?<![\w$]){_LETTER} is (?:not |the )?(?:correct|incorrect|right|wrong)\b"
)
# "the second option"
CITES_A_POSITION = _LazyPattern(r"\b(?:first|second|third|fourth|last) (?:option|choice)\b")
# "A and C", "both a and b are true", "only B", "A, B, D"
LISTS_LETTERS = re.compile(
    rf"(?<![\w$]){_LETTER}(?:,? {_AND} |&){_LETTER}(?![\w$])"
    rf"|^\W*(?i:(?:both|either|neither|only) )?[a-j]\)?(?:, [a-j]\)?)*,? (?:and|or|nor|&) [a-j]\)?"
    r"(?i: only| both|(?: are| is) \w+)?\W*$"
    rf"|^(?:(?i:only) {_LETTER}|[A-HJ] (?i:only)|{_LETTER}(?:, ?{_LETTER})+)\.?$"
)
# The first option of a grammar item, which stands for the text as it is.
UNCHANGED = _LazyPattern(r"\W*no change\W*")

# Pairs of options whose order is customary, in lower case and with most accents left off.
_YES_AND_NO = """
    true/false t/f yes/no y/n right/wrong agree/disagree verdadero/falso verdadeiro/falso v/f
    cierto/falso certo/errado si/no sim/nao vrai/faux oui/non vero/falso cert/fals wahr/falsch
    richtig/falsch ja/nein ja/nee goed/fout juist/fout waar/vals sant/falskt ratt/fel ja/nej ja/nei
    sandt/falsk riktig/galt oikein/vaarin totta/tarua kylla/ei jah/ei oige/vale prawda/fałsz tak/nie
    pravda/lez ano/ne ano/nie da/ne da/nu igaz/hamis igen/nem adevarat/fals taip/ne ja/ne
    dogru/yanlıs evet/hayır benar/salah betul/salah ya/tidak đung/sai co/khong tama/mali oo/hindi
    kweli/uongo ndiyo/hapana да/нет да/не так/ні правда/ложь истина/ложь σωστο/λαθος ναι/οχι
    αληθες/ψευδες כן/לא אמת/שקר نعم/لا صح/خطا صحيح/خطا صواب/خطا بله/خیر صحیح/غلط सही/गलत हाँ/नहीं
    হ্যাঁ/না সত্য/মিথ্যা ถูก/ผิด จริง/เท็จ 对/错 對/錯 正确/错误 正確/錯誤 是/否 是/非 真/假 真/偽 正/誤
    はい/いいえ 正しい/誤り 참/거짓 예/아니오 예/아니요 네/아니요 o/x ○/× 〇/× √/× ✓/✗ ✔/✘
"""


def normalize_word(text: str) -> str:
    """A word without its case, its accents and the punctuation round it."""
    letters = unicodedata.normalize("NFKD", text.casefold().strip(" .。!¡()"))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


# Each pair is a set, so that it matches in either order.
YES_NO_PAIRS = frozenset(
    frozenset(map(normalize_word, pair.split("/"))) for pair in _YES_AND_NO.split()
)

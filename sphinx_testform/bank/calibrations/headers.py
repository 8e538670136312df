"""Finds the IRT parameter that a header may stand for, such as the slope for `Dscrmn`."""

import re
from dataclasses import dataclass, replace
from enum import IntEnum, auto

from sphinx_testform.items.item import IrtModel


class IrtRole(IntEnum):
    """What a column holds. The roles from `STEP` on are series of numbered columns."""

    SLOPE = auto()
    DIFFICULTY = auto()
    INTERCEPT = auto()
    GUESSING = auto()
    LOGIT_GUESSING = auto()
    UPPER_ASYMPTOTE = auto()
    LOGIT_UPPER_ASYMPTOTE = auto()
    STEP = auto()
    STEP_INTERCEPT = auto()
    ADDED_TO_DIFFICULTY = auto()
    TAKEN_FROM_DIFFICULTY = auto()
    # TAM's AXsi, which is a category's intercept with the opposite sign.
    NEGATED_INTERCEPT = auto()
    # TAM's B, and mirt's ak, by which it multiplies the slope.
    CATEGORY_SLOPE = auto()
    CATEGORY_SCORE = auto()
    OTHER_DIMENSION = auto()
    # par.1, par.2 and so on, whose meaning depends on the item's model.
    BY_POSITION = auto()


@dataclass(frozen=True)
class Meaning:
    """What a column holds, or would hold if it is not `is_sure`.

    `spelling` is its name without affixes such as `irt_`, and `number` is its place in a series.
    `model` is the one that such a column implies. `is_logistic` says that it comes from a program
    that works with D = 1. `is_shared` says that all its items have one value.
    """

    role: IrtRole
    is_sure: bool = True
    model: IrtModel | None = None
    is_logistic: bool = False
    is_shared: bool = False
    spelling: str = ""
    number: int = 0


# The first pattern that matches a whole spelling counts. Its group is the number in a series.
_MEANINGS = {
    r"a|a_?1|aj|alphaj|slopes?": Meaning(IrtRole.SLOPE),
    r"dscrmn|b_cat1_dim1": Meaning(IrtRole.SLOPE, is_logistic=True),
    r"b|bj": Meaning(IrtRole.DIFFICULTY),
    r"dffclt": Meaning(IrtRole.DIFFICULTY, is_logistic=True),
    r"intercept": Meaning(IrtRole.INTERCEPT),
    r"c|cj|gussng|lower_asymptote": Meaning(IrtRole.GUESSING),
    r"logit_?g": Meaning(IrtRole.LOGIT_GUESSING, is_logistic=True),
    r"d|upper_asymptote": Meaning(IrtRole.UPPER_ASYMPTOTE),
    r"logit_?u": Meaning(IrtRole.LOGIT_UPPER_ASYMPTOTE, is_logistic=True),
    r"b_?(\d+)": Meaning(IrtRole.STEP),
    r"(?:extrmt|betaj)_?(\d+)": Meaning(IrtRole.STEP, model="GR"),
    r"(?:catgr|deltaj)_?(\d+)": Meaning(IrtRole.STEP, model="GPC"),
    r"intercept_?(\d+)": Meaning(IrtRole.STEP_INTERCEPT),
    r"b_plus_?(\d+)": Meaning(IrtRole.ADDED_TO_DIFFICULTY),
    r"tau_cat(\d+)": Meaning(IrtRole.ADDED_TO_DIFFICULTY, model="GPC", is_logistic=True),
    r"b_minus_?(\d+)": Meaning(IrtRole.TAKEN_FROM_DIFFICULTY),
    r"axsi_cat(\d+)": Meaning(IrtRole.NEGATED_INTERCEPT, model="GPC", is_logistic=True),
    r"b_cat(\d+)_dim1": Meaning(IrtRole.CATEGORY_SLOPE),
    r"ak(\d+)": Meaning(IrtRole.CATEGORY_SCORE),
    r"(?:a_?|slope_?|b_cat1_dim)([2-9]|[1-9]\d)": Meaning(IrtRole.OTHER_DIMENSION),
    # These mean other things too. `columns.py` settles some of them.
    r"(?:[^\W_]+_)*(?:disc|discr|discri?m\w*|slope|alpha|loading)(?:_[^\W_]+)*": Meaning(
        IrtRole.SLOPE, is_sure=False
    ),
    r"slope1|a_[1-4]pl|[1-4]pl_a": Meaning(IrtRole.SLOPE, is_sure=False),
    r"measure": Meaning(IrtRole.DIFFICULTY, is_sure=False, is_logistic=True),
    r"diff|difficulty|threshold|location|beta|delta|lambdaj|xsi|xsi_item": Meaning(
        IrtRole.DIFFICULTY, is_sure=False
    ),
    r"g|(?:pseudo_?)?guess(?:ing)?|asymptote": Meaning(IrtRole.GUESSING, is_sure=False),
    r"u": Meaning(IrtRole.UPPER_ASYMPTOTE, is_sure=False, is_logistic=True),
    r"lower|(?:pseudo_?)?chance|gamma|c_[34]pl|[34]pl_c|(?:guessing|lower_asymptote)_c": Meaning(
        IrtRole.GUESSING, is_sure=False
    ),
    r"upper|slip(?:ping)?|inattention|d_4pl|4pl_d|upper_asymptote_d": Meaning(
        IrtRole.UPPER_ASYMPTOTE, is_sure=False
    ),
    r"(?:c|d|dj|f|cb|cat|category|step|tau|delta|beta|thresh|threshold)_?(\d+)": Meaning(
        IrtRole.STEP, is_sure=False
    ),
    r"par_?(\d+)": Meaning(IrtRole.BY_POSITION, is_sure=False),
}
# Such as irt_slope, a_par or, from the whole list that mirt's coef returns, items.a1.
_AFFIXES = re.compile(
    r"(?:(?:irt|items|par|param|est)_(?=[a-z])|item_(?=[a-z]{2}))*(?P<spelling>.+?)"
    r"(?:_(?:irt|par|param|parameter|est|estimate|value|hat))*"
)
_JOINED_AFFIX = re.compile(r"([a-d])par|par([a-d])")
# A word that makes a column a statistic of its own, as in se_slope or alpha_if_deleted.
_STATISTIC = re.compile(
    r"(?:^|_)(?:se|s_e|sd|std|err|error|index|ctt|classical|cronbachs?|if|drop|deleted)(?:_|$)"
    r"|^d_value$"
)
# With irt_ in front, these can be nothing else.
_PLAIN_WORDS = ("discrimination", "difficulty", "guessing")
_LONGEST_HEADER = 40


def is_statistic(name: str) -> bool:
    """Whether a header has a word such as `se` or `index`, which no parameter has."""
    return bool(_STATISTIC.search(name))


def find_meaning(name: str) -> Meaning | None:
    """The parameter that a column of this name holds or may hold, or None."""
    if len(name) > _LONGEST_HEADER or is_statistic(name):
        return None
    affixed = _AFFIXES.fullmatch(name)
    spelling = affixed["spelling"] if affixed else name
    if joined := _JOINED_AFFIX.fullmatch(spelling):
        spelling = joined[1] or joined[2]
    for pattern, meaning in _MEANINGS.items():
        if match := re.fullmatch(pattern, spelling):
            is_marked = spelling in _PLAIN_WORDS and "irt" in name.split("_")
            number = int(match[1]) if match.lastindex else 0
            is_sure = meaning.is_sure or is_marked
            return replace(meaning, is_sure=is_sure, spelling=spelling, number=number)
    return None

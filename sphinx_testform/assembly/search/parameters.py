"""The search's parameters, by step.

Work is counted in moves and nodes, and never timed, so that results repeat. A number "by effort" is
multiplied by the round's effort: 1, 3, 9 and so on.

The code that the steps share with the models imports nothing from `search/`, so `flow.py`,
`draft.py` and `set_fitting.py` have their few numbers at their heads, as the solvers do.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class ScheduleParameters:
    """How the rounds and the goals share the time."""

    effort_growth: int = 3
    """Each round has this many times the effort of the one before."""
    share_of_time: float = 0.6
    """The share of the time left that a goal may take while later ones wait."""
    last_seconds: float = 0.5
    """With less time left than this, a goal no longer makes way for the next."""
    mending_rounds: int = 3
    """The rounds for each measure of change, when mending finds no proof sooner."""
    fit_rounds: int = 2
    """The rounds in which the two-stage method fits the middle of the information band."""
    tidying_seconds: float = 2.0
    """The least time for the secondary objectives, even past the time limit."""
    tidying_share: float = 0.1
    """The most of the time limit that is kept back for them, on paper forms with sets."""
    evening_rounds: int = 2
    """The rounds in which the longest form is shortened, at no cost to the total of pages."""
    tidying_effort: int = 2
    """The effort of their local search."""
    choices_per_step: int = 4
    """A tiny problem gets one step of local search for this many pairs of a position and item."""
    least_steps: int = 2
    """The steps that it gets beyond those."""
    forms_sampled: int = 10
    """The forms that are looked at to tell whether a problem is tiny."""


@dataclass(frozen=True)
class TabuParameters:
    """The tabu search for selections."""

    patience: int = 150
    """The moves without progress after which the search ends, by effort."""
    progress: float = 0.9
    """A pass over the forms is progress if it cuts their violation to this share of the least."""
    visit_moves: int = 250
    """The moves of one visit to a form, which works on one sample of the pool."""
    visit_divisor: int = 4
    """With several forms, `visit_moves` is divided by this."""
    trade_moves: int = 12
    """The moves of a visit that trades with other forms, before new partners are drawn."""
    partners: int = 3
    """The other forms with which a form may trade during one visit."""
    partner_work: float = 0.5
    """What each partner adds to the work of a move."""
    most_leaving: int = 64
    """The most items of a form whose swaps one move weighs."""
    tenure_out: tuple[int, int] = (2, 8)
    """An item that leaves stays out for the first number of moves, and under the second more."""
    tenure_in: tuple[int, int] = (1, 4)
    """Likewise, an item that enters stays in."""
    most_weight: int = 24
    """When the weight of a violated constraint passes this, all weights are halved."""
    overlap_chance: float = 0.1
    """The chance that a violated overlap gains weight in a trade, so that own rules come first."""
    anchor_share: float = 0.5
    """Where more than this share of a form is anchors, one form is solved first to supply them."""


@dataclass(frozen=True)
class CandidateParameters:
    """The sample of the pool from which a form draws new items. Items rank by a draw in [0, 1]."""

    size: int = 1000
    """The most items in the sample."""
    barred_penalty: float = 0.8
    """This is added to the rank of an item that other forms bar."""
    wanted_bonus: float = 0.5
    """This is taken from the rank of an item that too few forms have."""
    supply_factor: int = 8
    """A minimum's items are favoured in full if they are no more than this many times its need."""


@dataclass(frozen=True)
class RepairParameters:
    """The tabu searches that aim a feasible selection at ever better levels of the objective."""

    bound_effort: int = 2
    """The try at the bound itself has this many times the usual patience."""
    failures: int = 3
    """The levels that the bisection may fail to reach, plus one for each round."""
    reopen_divisor: int = 50
    """A failed level is reopened once the best is within the gap divided by this."""
    first_linear_round: int = 2
    """A plain sum is left to the solver before this round."""


@dataclass(frozen=True)
class BalancingParameters:
    """The least-squares descent on pairs of swaps."""

    patience: int = 4
    """The tries in a row without a gain, for each form."""
    most_forms: int = 10
    """The most forms that count towards that."""
    party_sizes: tuple[int, ...] = (1, 2, 2)
    """The number of forms in one try is drawn from these."""
    worst_chance: float = 0.7
    """The chance that the worst form is made one of them."""
    swaps: int = 400
    """The swaps whose pairs are weighed at once."""
    noise: tuple[float, float] = (1, 4)
    """Those are the best by their own gain, times a random factor in this range."""
    shortlist: int = 10
    """The best pairs that are tried against the rules, which each swap is known to meet alone."""
    least_gain: float = 0.02
    """The share of the squared error that a pair must remove."""


@dataclass(frozen=True)
class OrderingParameters:
    """The local search for one form's order and page breaks."""

    patience: int = 40
    """The moves without a gain after which the search ends, by effort."""
    exchange_effort: int = 3
    """A search that may exchange items has this many times that patience."""
    trial_divisor: int = 2
    """Before such a search, one without exchanges has that patience divided by this."""
    neighbours: int = 300
    """The random reorderings, and the exchanges, that one move weighs."""
    shortlist: int = 60
    """The best of those that are looked through for one that leads to a new state."""
    objective_weight_step: float = 0.25
    """What the objective's weight gains at a local optimum that is not yet feasible."""
    restarts: int = 4
    """The tries to order forms whose anchors keep their positions, each with another one first."""
    budget_noise: float = 0.2
    """The most pages of random need that a page group gets, when pages are shared out."""
    reach: float = 1.1
    """A form is shortened only if its items would fit on pages this many times as long."""
    packing_tries: int = 10
    """The tries of the minimum bin slack heuristic for a first order."""
    packing_noise: tuple[float, float] = (0.01, 0.5)
    """The noise on heights in the first of those tries, and in the last."""


@dataclass(frozen=True)
class MoveParameters:
    """The random moves on an order."""

    near_every: int = 3
    """One in this many moves of an item is to a position nearby."""
    near_distance: int = 5
    """The most positions that count as nearby."""
    shift_divisor: int = 3
    """One in this many moves of an item is a shift, and the others are swaps."""
    block_divisor: int = 4
    """For this many moves of an item there is one of whole sets, and one of whole pages."""
    most_per_pair: int = 3
    """A short form gets no more moves than this for each pair of positions."""
    stay_chance: float = 0.6
    """The chance that a new item takes the position of the one that it replaces."""
    exchange_sample: int = 10
    """Of over twice this many exchanges for each that is weighed, only this many are drawn."""
    cheap_margin: float = 0.25
    """An exchange is cheap if it is within this of the cheapest."""
    cheap_divisor: int = 3
    """One cheap exchange is drawn as well, for every this many that are weighed."""


@dataclass(frozen=True)
class RepackingParameters:
    """The iterated local search on a form that is a page too long."""

    kicks: int = 12
    """The tries for each form, by effort."""
    kick_items: int = 4
    """The items that change between two tries."""
    partner_fill: float = 0.97
    """Another form may trade with it if its items fill no more than this share of its pages."""


@dataclass(frozen=True)
class SamplingParameters:
    """The search on a sample of a very large pool."""

    items_per_form: int = 3000
    """The size of the sample."""
    least_ratio: int = 3
    """The pool must be this many times as large."""
    attempts: int = 3
    """The further samples that are searched if the first misses the bound."""
    pricing_rounds: int = 8
    """The most linear programs that price the pool for one kind of form."""
    priced_items: int = 300
    """The items that join the sample after each."""


@dataclass(frozen=True)
class BranchingParameters:
    """The linear programs and the branch-and-bound searches."""

    filled_page_cost: float = 0.1
    """What a page's worth of lines costs, in pages. Lines to spare make ordering easier."""
    level_trials: int = 8
    """The linear programs that raise a bound by one whole step each."""
    core_items: int = 250
    """The items with the best reduced costs that a dive keeps, by the root of effort."""
    core_per_position: tuple[int, int] = (2, 3)
    """The core has at least this many items for each position of all forms, and of each."""
    core_master_factor: int = 2
    """A master of the core may be this many times `master_size`."""
    work: int = 200_000
    """The nodes of one search times the size of its model, by effort."""
    least_nodes: int = 10
    """The nodes that even the largest model gets."""
    shadow_nodes: int = 100
    """The same for one form beside a shadow test, by effort."""
    fractional_factor: int = 2
    """A search with fractional items has this many times the nodes."""
    dive_nodes: int = 80
    """The nodes of a depth-first dive on the flow, in the first round."""
    dive_growth: int = 2
    """Each round's dive has this many times the nodes of the one before."""
    layered_dive_factor: int = 3
    """A dive on a layered flow has this many times the nodes."""
    page_nodes: int = 150
    """The nodes for branching on numbers of pages alone, by effort."""
    master_size: int = 4000
    """The largest master that is searched whole, in variables, by effort."""
    layered_size: int = 15000
    """The most arcs for which the flow follows sets and sorts, by effort."""
    exact_size: int = 1200
    """The largest exact model, in variables and rows, by effort."""
    exact_lengths: int = 8
    """The most combinations of lengths that each get an exact model, by effort."""


@dataclass(frozen=True)
class NeighbourhoodParameters:
    """The large neighbourhood search."""

    patience: int = 4
    """The neighbourhoods in a row without a gain, for each form, by effort."""
    most_forms: int = 3
    """The most forms that count towards that."""
    single_chance: float = 0.3
    """The chance that a neighbourhood frees one form rather than several."""
    sections: int = 2
    """The sections that it frees."""
    first_items: int = 60
    """The new items in the first neighbourhood."""
    growth: float = 1.15
    """That number is multiplied by this after a subproblem that is solved to the end."""
    shrinkage: float = 0.85
    """It is multiplied by this after any other."""
    least_items: int = 8
    """It is never less than this."""
    most_beyond_pool: int = 200
    """It passes the pool's size by no more than this."""
    lack_per_position: int = 5
    """One more form is freed for every this many new items that the pool lacks, by position."""
    core_factor: int = 4
    """New items come first from a core of this many times the usual size."""
    first_booklet_round: int = 2
    """Before this round, several booklets with sets are left to the quicker line master."""
    nodes: int = 300
    """The nodes for each subproblem."""


@dataclass(frozen=True)
class BookletParameters:
    """The search for booklets with item sets, on the line master."""

    first_slack: float = 0.5
    """The pages for each form, beyond the bound, that the first forms aim at."""
    unlimited_factor: int = 2
    """A form whose pages nothing limits is dealt this many times its proven least."""
    core_factor: int = 2
    """The first forms come from a core of this many times the usual size."""
    nodes: int = 40
    """The nodes for each solve, by the root of effort."""
    item_nodes: int = 200
    """The nodes for choosing whole items once the sets are fixed, by the root of effort."""
    sum_share: float = 0.05
    """The worth of a spare line on any form, where one on the fullest is worth 1."""
    lost_lines: tuple[float, ...] = (2, 5, 12, 1000)
    """The spare lines that each try to make the items whole gives up."""
    tabu_patience: int = 60
    """The patience of each of those tries, by the root of effort."""
    patience: int = 12
    """The neighbourhoods in a row that may finish no form, by effort."""
    new_items: int = 80
    """The unused items that each neighbourhood frees."""
    kick_chance: float = 0.5
    """The chance that a form whose lines fit, but whose pages do not, must drop a set or item."""
    least_spare: float = 2
    """The spare lines without which a form with stimuli is not worth putting in order."""
    ordering_patience: int = 16
    """The patience of the search for its order, unless it has fewer items than this."""


@dataclass(frozen=True)
class BudgetParameters:
    """The search for the best selection of item sets within a budget of pages."""

    first_margin: float = 2
    """The lines for each column that the line master leaves empty at first."""
    widening: float = 1.3
    """The margin is multiplied by this after forms that do not fit."""
    step: float = 0.1
    """Then this is added to it."""
    narrowing: float = 0.88
    """It is multiplied by this after any other try."""
    fresh_tries: int = 3
    """The tries to choose all forms anew, before neighbourhoods."""
    patience: int = 5
    """The neighbourhoods in a row without a gain, for each form, by effort."""
    most_forms: int = 3
    """The most forms that count towards that."""
    give: float = 0.005
    """The share of a selection's value that exchanges may give up to make it fit."""


SCHEDULE = ScheduleParameters()
TABU = TabuParameters()
CANDIDATES = CandidateParameters()
REPAIR = RepairParameters()
BALANCING = BalancingParameters()
ORDERING = OrderingParameters()
MOVES = MoveParameters()
REPACKING = RepackingParameters()
SAMPLING = SamplingParameters()
BRANCHING = BranchingParameters()
BOOKLETS = BookletParameters()
BUDGETS = BudgetParameters()
NEIGHBOURHOODS = NeighbourhoodParameters()

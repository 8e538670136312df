"""The search's parameters. Work is counted in moves and nodes, never timed, so results repeat."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SearchParameters:
    """Those marked "by effort" are multiplied by the round's effort."""

    effort_growth: int = 3
    """Each round has this many times the effort of the one before, which starts at 1."""
    share_of_time: float = 0.6
    """The part of the time left that a goal may take while later ones wait."""
    repair_rounds: int = 3
    """Rounds for each measure of change, when mending finds no proof sooner."""

    swap_steps: int = 150
    """Tabu moves with no progress after which the search for a selection ends, by effort."""
    visit_steps: int = 250
    """Tabu moves on one sample of the pool."""
    turns: int = 4
    """Divides those when other forms wait."""
    candidates: int = 1000
    """The size of that sample."""
    leaving: int = 64
    """The most items of a form whose swaps one move weighs."""
    partners: int = 3
    """The other forms with which one may trade items during a visit."""
    trade_steps: int = 12
    """The moves of such a visit, before other partners are drawn."""
    most_weight: int = 24
    """When the weight of a violated constraint passes this, all are halved."""
    overlap_chance: float = 0.1
    """How often a violated overlap gains weight during trades, so that own rules come first."""
    failures: int = 3
    """The levels that a bisection on the objective may fail to reach, plus one for each round."""
    balance_swaps: int = 400
    """The swaps whose pairs least squares weighs at once."""
    balance_patience: int = 4
    """Its tries in a row with no gain, for each form."""

    ordering_steps: int = 40
    """Moves without a gain after which the search for an order ends, by effort."""
    neighbours: int = 300
    """The random reorderings, and exchanges, that one such move weighs."""
    restarts: int = 4
    """Tries to order forms whose anchors keep their positions, each with another form first."""
    kicks: int = 12
    """Tries to pack a form that is a page too long, by effort."""
    kick_items: int = 4
    """The items that change between two of them."""

    sample_items: int = 3000
    """For each form, the sample that is searched first in a pool of three times as many."""
    level_trials: int = 8
    """Linear programs that raise a bound by one whole step each."""
    core_items: int = 250
    """The items with the best reduced costs that a dive keeps, by the root of effort."""
    work: int = 200_000
    """Branch-and-bound nodes times the size of the model, by effort."""
    dive_nodes: int = 80
    """Nodes for a depth-first dive on the flow. They double in each round."""
    page_nodes: int = 150
    """Nodes for branching on numbers of pages alone, by effort."""
    master_size: int = 4000
    """The largest master that is searched whole, in variables, by effort."""
    layered_size: int = 15000
    """The most arcs for which the flow follows sets and sorts, by effort."""
    exact_size: int = 1200
    """The largest exact model, in variables and rows, by effort."""

    neighbourhood_patience: int = 4
    """Large neighbourhoods in a row with no gain, for each of up to three forms, by effort."""
    single_share: float = 0.3
    """The share of them that free one form rather than several."""
    neighbourhood_items: int = 60
    """New items in the first one. It grows while subproblems are solved, and else shrinks."""
    neighbourhood_nodes: int = 300
    """Nodes for each."""


PARAMETERS = SearchParameters()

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
    """Tabu moves for each form, by effort."""
    visit_steps: int = 250
    """Tabu moves on one sample of the pool; a quarter of it when other forms wait."""
    candidates: int = 1000
    """The size of that sample."""
    leaving: int = 64
    """The most items of a form whose swaps one move weighs."""
    partners: int = 3
    """The other forms with which one may trade items during a visit."""
    most_weight: int = 24
    """When the weight of a violated constraint passes this, all are halved."""

    ordering_steps: int = 40
    """Moves without a gain after which the search for an order ends, by effort."""
    neighbours: int = 300
    """The random reorderings, and exchanges, that one such move weighs."""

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

    neighbourhoods: int = 2
    """Subproblems of large neighbourhood search, by effort."""
    neighbourhood_items: int = 60
    """New items in the first one. It grows while subproblems are solved, and else shrinks."""
    neighbourhood_nodes: int = 300
    """Nodes for each."""


PARAMETERS = SearchParameters()

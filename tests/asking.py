"""Short ways from the public graphs to what the package works on inside."""

from contextlib import contextmanager
from unittest.mock import patch

from fairposet.question.asking import ask
from fairposet.question.parts import Origin, Parts, Preferences, as_graphs, parts_of
from fairposet.solver import parameters
from fairposet.solver.clock import Clock
from fairposet.solver.paper.registry import methods_for_shape
from fairposet.solver.paper.shape import Shape


def make_problem(graph, agents, objective="max", rules=None):
    return ask(
        parts_of(graph), agents, objective=objective, **(vars(rules) if rules else {})
    ).question.problem


def with_lists(graph, lists, summary=""):
    """The graph as a reader gives it when people's own lists stand beside the agreed order."""
    return as_graphs(Parts(Preferences(graph, lists), origin=Origin(summary=summary)))


@contextmanager
def varied(changes):
    """Within it, `solve` runs with other constants. It yields them for calls further inside."""
    with patch.object(parameters, "TUNING", parameters.TUNING.varied(changes)) as tuning:
        yield tuning


def applicable_methods(order, agent_count):
    return methods_for_shape(Shape(order, Clock()), agent_count)

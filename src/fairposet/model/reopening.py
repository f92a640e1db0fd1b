"""From a record and its preferences back to the problem that it answers."""

from fairposet.model.problem import Problem, make_problem
from fairposet.model.record import Record
from fairposet.orders.graph import Preferences
from fairposet.orders.reading import reading_of


def judged_by(preferences: Preferences, record: Record) -> Preferences:
    """Each person's own ranking if the record says so, and otherwise the preferences as given."""
    rankings = reading_of(preferences).rankings
    return rankings if rankings and (record.input or {}).get("own") else preferences


def reopen(preferences: Preferences, record: Record) -> Problem:
    people = list(record.allocation)
    return make_problem(judged_by(preferences, record), people, record.objective, record.rules)

"""From a record and its preferences back to the problem that it answers."""

from fairposet.question.orders.graph import Preferences
from fairposet.question.orders.reading import reading_of
from fairposet.question.problem import Problem, make_problem
from fairposet.question.record import Record


def judged_by(preferences: Preferences, record: Record) -> Preferences:
    """Each person's own ranking if the record says so, and otherwise the preferences as given."""
    rankings = reading_of(preferences).rankings
    return rankings if rankings and (record.input or {}).get("own") else preferences


def reopen(preferences: Preferences, record: Record) -> Problem:
    people = list(record.allocation)
    return make_problem(judged_by(preferences, record), people, record.objective, record.rules)

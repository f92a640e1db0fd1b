"""Where these names used to be."""

from fairposet.question.people import typed_person as typed_person
from fairposet.question.rules.counts import LimitRule as LimitRule

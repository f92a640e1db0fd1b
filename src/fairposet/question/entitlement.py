"""Where these names used to be."""

from fairposet.question.people import Entitlement as Entitlement
from fairposet.question.people import as_entitlement as as_entitlement
from fairposet.question.people import proportions as proportions

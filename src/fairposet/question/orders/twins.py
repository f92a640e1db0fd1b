"""Where this name used to be."""

from fairposet.question.orders.dag import first_twins as first_twins

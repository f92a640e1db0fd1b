"""Instances to try and to measure: seeded families, and the reduction from colouring."""

from fairposet.instances.families import FAMILIES, generate

__all__ = ["FAMILIES", "generate"]

"""The part of a problem that the solvers work on."""

"""From a problem to a finished, scored record."""

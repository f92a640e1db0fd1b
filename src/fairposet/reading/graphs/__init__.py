"""Graph files, as programs write them. Names are kept exact."""

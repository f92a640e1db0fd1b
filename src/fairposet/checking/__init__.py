"""Holding a result against its question. It imports no solver."""

"""Solving many files for many agent counts, on this machine or on a Dask cluster."""

"""From a question to a scored record. `run.py` has the order of the steps."""

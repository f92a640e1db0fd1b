"""From files and Python objects to the parts of a question."""

"""Each kind of argument in words that a reader can follow. Only explanations import these."""

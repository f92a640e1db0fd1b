"""Each kind of certificate in words that a reader can follow."""

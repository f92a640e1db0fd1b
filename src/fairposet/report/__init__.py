"""A result as people read it: in a terminal, on a page, as a diagram and in a spreadsheet."""

"""The paper's algorithms, one file for each theorem, and the recognition of their classes."""

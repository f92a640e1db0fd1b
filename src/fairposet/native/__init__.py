"""One source for each array algorithm: interpreted on small inputs, compiled on the rest."""

"""The choice among divisions that are equally good for the objective."""

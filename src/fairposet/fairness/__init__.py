"""What holds for a division beside its objective, counted with no help from a solver."""

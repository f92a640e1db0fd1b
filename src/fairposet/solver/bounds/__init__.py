"""Finding lower bounds, and the certificates behind them."""

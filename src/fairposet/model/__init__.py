"""Problems and results, the scorer, and the clock. No solver is here."""

"""The greedy, a portfolio of local searches, and branch and bound."""

"""The compiled search: kernel, bound, greedy, exchange and two local searches."""

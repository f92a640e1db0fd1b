"""One file for each family of aims: how it is counted, priced and searched for."""

"""Tables in CSV, TSV, xlsx or memory: of pairs, of criteria, of weights and of owners."""

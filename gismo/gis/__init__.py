"""Grouped independent supports of CNF formulas: oracles and searches. No graph is known here."""

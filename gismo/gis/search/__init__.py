"""The searches for a cheap support, and for a bound on its cost. They ask an oracle, and never look at clauses."""

"""The formula and the result, their text forms, and cardinality constraints."""

"""Sensors: what they hear, and encoding, checking, locating, scoring and budgeting them. No solver is used here."""

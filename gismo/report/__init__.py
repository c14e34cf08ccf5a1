"""Pictures, maps and pages. No solver is used here."""

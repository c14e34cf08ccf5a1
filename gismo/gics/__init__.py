"""Networks and their sensors: reading, encoding, checking, locating and drawing. No solver is used here."""

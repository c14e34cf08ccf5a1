"""Networks, and the files that hold them. Sensors are unknown here."""

"""The manual's charts and tables, made from saved results alone."""

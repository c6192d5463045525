"""The asymptotically fast tiers of division, text and long products, on plain values."""

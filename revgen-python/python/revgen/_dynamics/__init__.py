"""Langevin runs on NumPy's arrays."""

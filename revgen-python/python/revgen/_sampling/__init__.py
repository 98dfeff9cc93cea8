"""NumPy's sampling methods, each with a way back."""

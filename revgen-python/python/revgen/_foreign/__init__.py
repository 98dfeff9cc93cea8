"""The generators that a program already has: Python's, NumPy's and PyTorch's."""

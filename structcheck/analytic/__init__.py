"""Rigid-body mechanics and beam theory, vectorized over the states."""

"""Benchmarks of Sacre beside other solvers."""

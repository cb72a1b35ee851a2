"""Finds the Pareto front of a study. A family is one combination of the study's choices."""

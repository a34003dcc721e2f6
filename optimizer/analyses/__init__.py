"""Explanations of a plan. Each statement is confirmed by solving the changed scenario."""

"""A scenario in, a checked plan and its price out. docs/model.md gives the steps."""

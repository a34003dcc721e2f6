"""The results section: what a plan costs and why, on the workbench and on a proposal's page."""

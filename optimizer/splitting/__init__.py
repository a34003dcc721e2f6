"""One budget among many hospitals, by stage 2's fairness one level up."""

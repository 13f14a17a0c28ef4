"""From reports to cases: a draft of each, the versions that stand, and their patients."""

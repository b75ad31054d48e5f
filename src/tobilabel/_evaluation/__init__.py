"""Agreement between two labellings, and cross-validation."""

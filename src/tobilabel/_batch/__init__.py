"""Running the labeller over a corpus, on one core, many or a cluster."""

"""The streams that the papers' systems need beyond those of the default system."""

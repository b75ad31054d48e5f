"""What the words say: normalisation, lexicon, POS tags, supertags and word statistics."""

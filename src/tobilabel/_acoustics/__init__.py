"""What the signal says: pitch, energy, speaker normalisation and word measurements."""

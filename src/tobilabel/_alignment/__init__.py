"""Forced alignment: word and phone times from a recording and its transcript."""

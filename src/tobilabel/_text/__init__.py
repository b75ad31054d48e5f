"""From words as they were transcribed to tokens, phones, syllables, tags and word statistics."""

from tobilabel._text.analysis import TextAnalysis, analyse
from tobilabel._text.language import Language, bundled_language
from tobilabel._text.normalise import normalise
from tobilabel._text.syllables import syllabify

__all__ = ["Language", "TextAnalysis", "analyse", "bundled_language", "normalise", "syllabify"]

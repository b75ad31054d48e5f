from tobilabel._text import bundled_language
from tobilabel._text.tagging import pos_features, supertag_features
from tobilabel._training.taggers import Tagged, fit_taggers


def test_taggers_fitted_to_single_sentences_tag_them_when_run_together():
    texts = ["dogs/NNS/nsubj> fish/VBP/root", "cats/NNS/nsubj> eat/VBP/root fish/NN/<obj"]
    sentences = [[Tagged(*word.split("/")) for word in text.split()] for text in texts]
    statistics = bundled_language().statistics
    pos_tagger, supertagger = fit_taggers(sentences * 30, statistics)
    words, pos, supertags = map(list, zip(*(sentences[1] + sentences[0]) * 20, strict=True))
    assert pos_tagger.tag(pos_features(words, statistics.word_classes(words))) == pos
    assert supertagger.tag(supertag_features(words, pos)) == supertags

"""Penn-style bracketings from the treebank's dependencies.

Each head gathers its dependents from the inside out, as the Penn Treebank nests them: a flat noun phrase or
a verb with its complements first, then auxiliaries, the subject, and a preposition or complementiser.
"""

from collections.abc import Sequence
from itertools import groupby

from recipes.model.sources import TreebankWord

_PHRASES = {"NN": "NP", "PR": "NP", "CD": "NP", "DT": "NP", "EX": "NP", "WP": "WHNP", "WD": "WHNP"}
_PHRASES |= {"VB": "VP", "MD": "VP", "JJ": "ADJP", "RB": "ADVP", "WR": "WHADVP", "UH": "INTJ"}
_BARE = frozenset(("det", "amod", "compound", "nummod", "case", "mark", "aux", "cop", "cc", "flat", "fixed"))
_SUBJECTS = frozenset(("nsubj", "csubj", "expl"))
_CLAUSES = frozenset(("advcl", "acl", "ccomp", "xcomp", "csubj"))
_OF_A_CLAUSE = frozenset(("advcl", "obl", "advmod", "ccomp", "xcomp"))

# The layers around a head, from the inside out.
_CORE, _MODIFIED, _JOINED, _CASE, _AUXILIARY, _JOINED_VERBS, _CLAUSE, _JOINED_CLAUSES, _MARK = range(9)


def bracket(sentence: Sequence[TreebankWord]) -> str:
    """Without the punctuation."""
    spoken = [i for i, word in enumerate(sentence) if any(map(str.isalnum, word.text))]
    dependents: dict[int, list[int]] = {i: [] for i in (-1, *spoken)}
    for i, head in _projective_heads(sentence, spoken).items():
        dependents[head].append(i)
    return f"(ROOT {' '.join(_phrase(sentence, dependents, root) for root in dependents[-1])})"


def _projective_heads(sentence: Sequence[TreebankWord], spoken: Sequence[int]) -> dict[int, int]:
    """Brackets cannot cross, so a word that is cut off from its head hangs on a higher one."""
    heads = {i: word.head for i, word in enumerate(sentence)}

    def is_under(i: int, head: int) -> bool:
        return i == head or (i >= 0 and is_under(heads[i], head))

    def is_cut_off(i: int) -> bool:
        low, high = sorted((i, head := heads[i]))
        return head >= 0 and not (head in spoken and all(is_under(j, head) for j in spoken if low < j < high))

    while (lifted := next(filter(is_cut_off, spoken), None)) is not None:
        heads[lifted] = heads[heads[lifted]]
    return {i: heads[i] for i in spoken}


def _relation(word: TreebankWord) -> str:
    return word.relation.partition(":")[0]


def _phrase(sentence: Sequence[TreebankWord], dependents: dict[int, list[int]], head: int) -> str:
    word = sentence[head]
    text = f"({word.pos} {''.join(c for c in word.text if c.isalnum() or c == chr(39))})"
    if not dependents[head] and _relation(word) in _BARE:
        return text
    label = _PHRASES.get(word.pos[:2], "X")
    layers: dict[int, int] = {}
    for side in ([i for i in dependents[head][::-1] if i < head], [i for i in dependents[head] if i > head]):
        reached = _CORE
        for i in side:  # a layer is never inside that of a word nearer to the head
            layers[i] = reached = max(reached, _layer(sentence, dependents, head, i))
    if _CORE not in layers.values():
        text = f"({label} {text})"
    for layer, group in groupby(sorted(layers, key=lambda i: (layers[i], i)), key=layers.__getitem__):
        parts = {head: text} | {i: _dependent(sentence, dependents, i) for i in group}
        if layer == _MARK and label == "VP":
            parts[head] = f"(S {text})"
        label = {_CASE: "PP", _AUXILIARY: "VP", _CLAUSE: "S", _MARK: "SBAR"}.get(layer, label)
        text = f"({label} {' '.join(parts[i] for i in sorted(parts))})"
    if word.relation == "acl:relcl" and label != "SBAR":
        return f"(SBAR {text})"
    return f"(S {text})" if label == "VP" and _relation(word) in _CLAUSES else text


def _dependent(sentence: Sequence[TreebankWord], dependents: dict[int, list[int]], i: int) -> str:
    """A conjunction depends on the conjunct after it, but is bracketed between the two."""
    own = dependents[i]
    if own and own[0] < i and _relation(sentence[own[0]]) == "cc":
        return f"{_phrase(sentence, dependents, own[0])} {_phrase(sentence, dependents | {i: own[1:]}, i)}"
    return _phrase(sentence, dependents, i)


def _layer(sentence: Sequence[TreebankWord], dependents: dict[int, list[int]], head: int, i: int) -> int:
    def has(word: int, relations: frozenset[str] | set[str]) -> bool:
        return any(_relation(sentence[j]) in relations for j in dependents[word])

    relation, is_verb = _relation(sentence[i]), sentence[head].pos.startswith("VB")
    if relation in ("conj", "parataxis", "list"):
        if has(i, _SUBJECTS) or relation != "conj":
            return _JOINED_CLAUSES
        return _JOINED_VERBS if has(i, {"aux", "cop"}) or sentence[i].pos.startswith("VB") else _JOINED
    if relation in ("aux", "cop") or (relation == "mark" and sentence[i].pos == "TO"):
        return _AUXILIARY
    if relation == "mark":
        return _MARK
    if relation in _SUBJECTS or relation in ("discourse", "vocative"):
        return _CLAUSE
    if i < head:
        return _CASE if relation == "case" else _CORE
    if is_verb or relation in ("flat", "fixed", "compound", "case"):
        return _CORE
    return _AUXILIARY if relation in _OF_A_CLAUSE and has(head, {"cop"}) else _MODIFIED

"""A brute force over dictionaries, and random small instances. It imports nothing from the package."""

import math
import random
from collections import Counter
from dataclasses import dataclass, field
from functools import cache
from itertools import combinations

CAP = ["xabcde", "yabcde", "zabcde", "abc"] * 3


def ngram_counts(documents, max_n):
    return Counter(
        tuple(d[i:j])
        for d in documents
        for i in range(len(d))
        for j in range(i + 1, len(d) + 1)
        if not max_n or j - i <= max_n
    )


def candidates(documents, max_n, min_count):
    return sorted(s for s, count in ngram_counts(documents, max_n).items() if len(s) == 1 or count >= min_count)


def cheapest_cover(size, pieces):
    """The least cost of a set of (start, end, cost) pieces that covers range(size)."""
    best = [0] + [math.inf] * size
    for token in range(size):
        for start, end, cost in pieces:
            if start <= token < end:
                best[token + 1] = min(best[token + 1], best[start] + max(cost, 0))
    return best[size] + sum(min(cost, 0) for _, _, cost in pieces)


def cheapest_tiling(size, pieces):
    """The same, with each token under exactly one piece."""
    best = [0] + [math.inf] * size
    for start, end, cost in sorted(pieces):
        best[end] = min(best[end], best[start] + cost)
    return best[size]


@dataclass
class Case:
    """An instance in characters. ``general`` holds cost functions under the names that Costs gives them."""

    documents: list
    max_n: int = 0
    min_count: int = 2
    shallow: bool = False
    tau: float = 0.0
    lam: float = 1.0
    alpha: float = 1.0
    general: dict = field(default_factory=dict)
    forced: tuple = ()
    forbidden: tuple = ()
    no_overlap: bool = False
    free_tokens: bool = False
    max_entries: int | None = None

    def keywords(self, costs_class):
        """For solve and build_model; pass the package's Costs."""
        costs = costs_class(self.tau, self.lam, self.alpha, **self.general)
        names = ("max_n", "min_count", "shallow", "forced", "forbidden", "no_overlap", "free_tokens", "max_entries")
        return {"tokens": "char", "costs": costs, **{name: getattr(self, name) for name in names}}

    def candidates(self):
        return candidates(self.documents, self.max_n, self.min_count)

    def tokens(self):
        return {(token,) for document in self.documents for token in document}

    def required(self):
        return set(map(tuple, self.forced)) | (self.tokens() if self.free_tokens else set())

    def allows(self, dictionary):
        allowed = set(self.candidates()) - set(map(tuple, self.forbidden))
        return self.required() <= dictionary <= allowed and len(dictionary) <= (self.max_entries or math.inf)

    def price(self, name, *arguments):
        if self.free_tokens and name in ("entry", "character_pointer") and len(arguments[0]) == 1:
            return 0
        if name in self.general:
            return self.general[name](*arguments)
        return {"entry": self.tau, "document_pointer": 1, "entry_pointer": self.lam}.get(name, self.alpha * self.lam)

    def cost(self, dictionary):
        """The least cost with exactly this set of entries, each a tuple of tokens."""
        total, cheapest = 0, cheapest_tiling if self.no_overlap else cheapest_cover
        for number, document in enumerate(self.documents):
            pieces = [(i, j, self.price("document_pointer", number, i, s)) for i, j, s in found(document, dictionary)]
            total += cheapest(len(document), pieces)
            if total == math.inf:
                return total
        for entry in dictionary:
            pieces = [(i, i + 1, self.price("character_pointer", entry, i, (c,))) for i, c in enumerate(entry)]
            for i, j, s in found(entry, () if self.shallow else dictionary):
                if 2 <= len(s) < len(entry):
                    pieces.append((i, j, self.price("entry_pointer", entry, i, s)))
            total += self.price("entry", entry) + cheapest(len(entry), pieces)
        return total

    def dictionaries(self):
        forced, forbidden = self.required(), set(map(tuple, self.forbidden))
        if forced & forbidden:
            return
        free = [s for s in self.candidates() if s not in forced | forbidden]
        for size in range(min(len(free), (self.max_entries or math.inf) - len(forced)) + 1):
            for chosen in combinations(free, size):
                yield forced.union(chosen)

    def optimum(self):
        """Infinity where no compression exists."""
        return min(map(self.cost, self.dictionaries()), default=math.inf)


def found(target, dictionary):
    return [(i, j, s) for i, j, s in _substrings(tuple(target)) if s in dictionary]


@cache
def _substrings(target):
    return [(i, j, target[i:j]) for i in range(len(target)) for j in range(i + 1, len(target) + 1)]


def random_case(seed, general=False, restricted=False, most_candidates=10, least_candidates=4, ruled=False):
    """A seeded instance, by default small enough for the brute force. ``restricted`` forces and forbids entries.

    ``ruled`` draws at least one of no_overlap, free_tokens and max_entries.
    """
    rng = random.Random(seed)
    while True:
        letters = "abcd"[: rng.randint(1, 4)]
        motifs = ["".join(rng.choices(letters, k=rng.randint(1, 4))) for _ in range(3)]
        documents = ["".join(rng.choices(motifs, k=rng.randint(1, 5))) for _ in range(rng.randint(1, 4))]
        documents += documents[:1] * rng.choice([0, 0, 1, 2])
        case = Case(documents, rng.choice([0, 2, 3, 4, 5]), rng.choice([1, 2, 2, 2, 3]), rng.random() < 0.25)
        if least_candidates <= len(case.candidates()) <= most_candidates:
            break
    if rng.random() < 0.6:
        case.tau, case.lam = rng.choice([0, 0, 0.5, 1, 2.25]), rng.choice([0, 0.3, 0.5, 1, 2])
        case.alpha = rng.choice([0, 0.2, 0.6, 1, 1])
    if general:
        values = rng.choice([[0, 0.5, 1, 2, 3], [-1, -0.25, 0, 1, 2, 2, 3.5], [0.7, 1, 1, 1.5, 2, 4, math.inf]])
        for name in ("entry", "document_pointer", "entry_pointer", "character_pointer"):
            case.general[name] = cache(lambda *key, name=name: random.Random(f"{seed}{name}{key}").choice(values))
    if restricted:
        strings = ["".join(s) for s in rng.sample(case.candidates(), 3)]
        case.forced, case.forbidden = tuple(strings[: rng.randint(0, 2)]), tuple(strings[2:])
    while ruled and not (case.no_overlap or case.free_tokens or case.max_entries):
        case.no_overlap, case.free_tokens = rng.random() < 0.55, rng.random() < 0.45
        case.max_entries = rng.choice([None, len(case.tokens()) + rng.choice([0, 0, 1, 1, 2, 3])])
    return case

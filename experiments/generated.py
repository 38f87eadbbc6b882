"""Seeded corpora for what the real ones lack: great size, and long repeats."""

import random

import numpy as np

from instances import Instance


def phrase_text(n_words: int, seed: int) -> Instance:
    """Sentences of 4 to 12 pieces. A piece is a word or, four times in ten, a stock phrase of 2 to 6 words.

    Words and phrases are drawn with Zipf's law. There are 40 * sqrt(n_words) words, and n_words / 40 phrases.
    """
    rng = np.random.default_rng(seed)
    words = [f"w{number}" for number in range(int(40 * n_words**0.5))]

    def zipf(size: int, count: int) -> list[int]:
        weights = 1 / np.arange(3, size + 3)
        return rng.choice(size, count, p=weights / weights.sum()).tolist()

    lengths, drawn = rng.integers(2, 7, n_words // 40).tolist(), iter(zipf(len(words), n_words))
    stock = [[words[next(drawn)] for _ in range(length)] for length in lengths]
    phrases, is_phrase = iter(zipf(len(stock), n_words)), iter((rng.random(n_words) < 0.4).tolist())
    documents, left = [], n_words
    while left:
        pieces = [stock[next(phrases)] if next(is_phrase) else [words[next(drawn)]] for _ in range(rng.integers(4, 13))]
        sentence = [word for piece in pieces for word in piece][:left]
        documents.append(" ".join(sentence))
        left -= len(sentence)
    return Instance(f"{n_words:,} words", documents, "word", 5)


def copied_text(n_bytes: int, seed: int) -> Instance:
    """Half the pieces are up to 400 new bytes of Zipf words, and half are copies of 20 to 5,000 earlier bytes."""
    rng = random.Random(seed)
    words = ["".join(rng.choices("etaoinshrdlucmfw", k=rng.randint(2, 9))) for _ in range(20_000)]
    weights = np.cumsum(1 / np.arange(3, len(words) + 3)).tolist()
    text = bytearray()
    while len(text) < n_bytes:
        text += (" ".join(rng.choices(words, cum_weights=weights, k=rng.randint(1, 60))) + ".\n").encode()
        start = rng.randrange(len(text))
        text += text[start : start + int(20 * 250 ** rng.random())]
    return Instance(f"{n_bytes:,} bytes", [bytes(text[:n_bytes])], "byte", 0)


def hard_shapes(size: int, seed: int) -> list[Instance]:
    """Texts on which a method can take quadratic time or memory."""
    shorter, fibonacci = b"a", b"ab"
    while len(fibonacci) < size:
        shorter, fibonacci = fibonacci, fibonacci + shorter
    shapes = {
        "one letter": [b"a" * size],
        "a Fibonacci word": [fibonacci[:size]],
        "random bytes": [random.Random(seed).randbytes(size)],
        "a text written twice": [copied_text(size // 2, seed).documents[0] * 2],
        "equal lines": [b"GET /index.html HTTP/1.1 200 OK"] * (size // 10),
    }
    return [Instance(name, documents, "byte", 0) for name, documents in shapes.items()]

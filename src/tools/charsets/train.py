#!/usr/bin/env python3
"""Makes the letter statistics with which the codec recovers charsets.

usage: train.py CACHE_DIR OUTPUT_FILE

LanguageModel.java describes the file, and DecodedToken.java must cut text into words as words() does here.
"""
import math
import re
import struct
import sys
import unicodedata
from collections import Counter, defaultdict
from pathlib import Path

sys.dont_write_bytecode = True
from texts import dictionary, texts

# Each package with the weight of its words. Much header text is names, but seldom of far places.
PACKAGES = {"mediawiki": 1, "unicode-cldr-core": 1.5, "freeciv-data": 0.7, "evolution-common": 1,
            "python3-fake-factory": 2, "iso-codes": 0.1, "libgweather-4-common": 0.1,
            "wordpress-l10n": 0.7, "libreoffice-l10n": 0.7}

LATIN = "en de fr es pt it nl sv da nb fi is ca et pl cs sk hu sl hr ro tr lt lv vi".split()
OTHER_ALPHABETS = "ru uk bg sr mk be el he ar fa th".split()
# The characters of everyday use, which get a share even if the packages lack them: a charset and its range.
IDEOGRAPHIC = {"ja": ("euc-jp", 0xB0, 0xCF), "zh-Hans": ("gb2312", 0xB0, 0xD7),
               "zh-Hant": ("big5", 0xA4, 0xC5), "ko": ("euc-kr", 0xB0, 0xC8)}

EDGE, ASCII_RUN = " ", "a"
UNITS_PER_NAT = 8
DAMPING = 0.6
MARKUP = re.compile(r"\{\{.*?\}\}|\[\[[^]|]*|<[^>]*>|&\w+;|%[\d$.-]*\w+|\w+://\S*|\?\w+:")
HALF_WIDTH = {unicodedata.normalize("NFKC", chr(c)): chr(c) for c in range(0xFF61, 0xFFA0)}


def is_letter(c: str) -> bool:
    return unicodedata.category(c)[0] in "LM" and c not in "ªºµƒˆˇ" and c <= "\uffff"


def with_tone_marks(c: str) -> str:
    """windows-1258 has few letters with a tone, and writes the others with a combining mark."""
    parts = unicodedata.normalize("NFD", c)
    tones = "".join(part for part in parts if part in "\u0300\u0301\u0303\u0309\u0323")
    return c if c.encode("cp1258", "ignore") else unicodedata.normalize("NFC", parts.replace(tones, "")) + tones


def words(text: str, language: str) -> list[str]:
    if language == "vi":
        text = "".join(map(with_tone_marks, text))
    symbols = "".join(c.lower()[0] if is_letter(c) else EDGE for c in text)
    return (symbols if language in LATIN else re.sub("[a-z]+", ASCII_RUN, symbols)).split()


def variants(word: str, language: str) -> list[str]:
    """Other ways to write a word that folding its case does not undo."""
    if language == "el":  # capitals have no accents and no final sigma
        return [re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", word)).replace("ς", "σ")]
    if language == "tr":
        return [word.replace("ı", "i")]
    if language == "ja":
        runs = re.findall("[ァ-ー]{2,}", word)
        return ["".join(HALF_WIDTH.get(c, c) for c in unicodedata.normalize("NFD", run)) for run in runs]
    return []


def vocabulary(language: str, cache: Path) -> Counter:
    """Words by weight. Damping their counts lets rare words, which are more like unseen ones, speak too."""
    weights = Counter()
    for package, weight in PACKAGES.items():
        text = "\n".join(texts(package, language, cache)).replace("_", "").replace("~", "")
        for word, count in Counter(words(MARKUP.sub(" ", text), language)).items():
            weights[word] += weight * count ** DAMPING
    entries = [(word, count ** DAMPING) for entry, count in dictionary(language, cache) for word in words(entry, language)]
    scale = weights.total() / (sum(weight for _, weight in entries) or 1)
    for word, weight in entries:
        weights[word] += weight * scale
    for word, weight in list(weights.items()):
        for variant in variants(word, language):
            weights[variant] += weight / 10
    return weights


def everyday_characters(language: str) -> str:
    charset, first, last = IDEOGRAPHIC[language]
    codes = (bytes([lead, trail]) for lead in range(first, last + 1) for trail in range(0x40, 0xFF))
    return "".join(c for code in codes for c in code.decode(charset, "ignore") if not c.isascii())


class Model:
    """An n-gram model with Witten-Bell smoothing, cut down to the commonest n-grams."""

    def __init__(self, weights: Counter, extra: str, sizes: list[int]):
        counts = [Counter() for _ in range(len(sizes) + 1)]
        for word, weight in weights.items():
            padded = EDGE + word + EDGE
            for order, count in enumerate(counts, 1):
                for start in range(order == 1, len(padded) - order + 1):
                    count[padded[start:start + order]] += weight
        counts[0].update(dict.fromkeys(extra, 0.5))
        total = counts[0].total()
        self.chance = {c: n / total for c, n in counts[0].items() if n >= 0.5}
        self.backoff = {}
        for count, size in zip(counts[1:], sizes):
            self.add_order(count, size)

    def predict(self, gram: str) -> float:
        return self.chance.get(gram) or self.backoff.get(gram[:-1], 1) * self.predict(gram[1:])

    def add_order(self, count: Counter, size: int):
        count = {gram: n for gram, n in count.items() if gram[:-1] in self.chance and gram[-1] in self.chance}
        seen, novelty = Counter(), Counter()
        for gram, n in count.items():
            seen[gram[:-1]] += n
            novelty[gram[:-1]] += 3 * min(n, 1)
        shorter = {gram: self.predict(gram[1:]) for gram in count}
        chance = {gram: (n + novelty[gram[:-1]] * shorter[gram]) / (seen[gram[:-1]] + novelty[gram[:-1]])
                  for gram, n in count.items()}

        def worth(gram: str) -> float:
            # Only letters outside ASCII differ between the readings of the same bytes.
            return count[gram] * (1 if gram.isascii() else 8)

        left, left_shorter = defaultdict(lambda: 1.0), defaultdict(lambda: 1.0)
        for gram in sorted(count, key=lambda gram: (-worth(gram), gram))[:size]:
            self.chance[gram] = chance[gram]
            left[gram[:-1]] -= chance[gram]
            left_shorter[gram[:-1]] -= shorter[gram]
        self.backoff.update({context: max(rest, 1e-9) / max(left_shorter[context], 1e-9) for context, rest in left.items()})

    def packed(self) -> bytes:
        """A trie, breadth first, in four arrays."""
        grams = [""] + sorted(self.chance, key=lambda gram: (len(gram), gram))
        parents = [gram for gram in grams if len(gram) < len(grams[-1])]
        children = Counter(gram[:-1] for gram in grams[1:])
        first_child = [1]
        for parent in parents:
            first_child.append(first_child[-1] + children[parent])
        return b"".join([
            struct.pack(">HH", len(grams), len(parents)),
            "".join(gram[-1:] or EDGE for gram in grams).encode("utf-16-be"),
            struct.pack(f">{len(first_child)}H", *first_child),
            struct.pack(f"{len(grams)}b", *(cost(self.chance.get(gram, 1)) for gram in grams)),
            struct.pack(f"{len(parents)}b", *(cost(self.backoff.get(parent, 1)) for parent in parents))])


def cost(chance: float) -> int:
    return min(127, round(-math.log(chance) * UNITS_PER_NAT))


def known_words(weights: Counter, most: int) -> bytes:
    """The Bloom filter that KnownWords.java reads, at one byte a word."""
    short = sorted((word for word in weights if 2 <= len(word) <= 7 and not word.isascii()),
                   key=lambda word: (-weights[word] / len(word) ** 2, word))[:most]
    blocks = [0] * (len(short) // 8 + 1)
    for word in short:
        hashed = 0
        for letter in word:
            hashed = (hashed + ord(letter)) * 0x9E3779B97F4A7C15 % 2 ** 64
            hashed ^= hashed >> 32
        for shift in (0, 6, 12, 18):
            blocks[(hashed >> 32) * len(blocks) >> 32] |= 1 << (hashed >> shift) % 64
    return struct.pack(f">H{len(blocks)}Q", len(blocks), *blocks)


def train(language: str, cache: Path) -> bytes:
    weights = vocabulary(language, cache)
    if language in IDEOGRAPHIC:
        model = Model(weights, everyday_characters(language), [6000])
    else:
        model = Model(weights, "", [1200, 2200 if language in LATIN else 2800])
    words_seen = known_words(weights, 40000 if language in IDEOGRAPHIC else 10000)
    return struct.pack(">H", len(language)) + language.encode() + model.packed() + words_seen


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    languages = [*LATIN, *OTHER_ALPHABETS, *IDEOGRAPHIC]
    Path(sys.argv[2]).write_bytes(b"".join(train(language, Path(sys.argv[1])) for language in languages))

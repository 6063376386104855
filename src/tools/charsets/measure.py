#!/usr/bin/env python3
"""Measures charset recovery on text that the statistics were not made from.

usage: measure.py [--misses] CLASS_PATH CACHE_DIR PACKAGE...

Each case is a string of 15 to 60 bytes in a legacy charset of its language, as a subject with no hint. It counts as right
if the decoded text is exactly the original. ruby-faker gives people's names, of any length, and needs PyYAML.
"""
import base64
import random
import re
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

sys.dont_write_bytecode = True
from texts import speaks, texts, unpacked

GROUPS = {
    "Western": {"de fr es pt it nl sv da nb fi ca": "cp1252"},
    "Central European": {"pl cs sk hu sl hr ro": "iso8859-2 cp1250"},
    "Turkish": {"tr": "cp1254"},
    "Baltic": {"lt lv et": "cp1257"},
    "Cyrillic": {"ru": "cp1251 koi8-r cp866 iso8859-5", "uk": "cp1251 koi8-u", "bg sr": "cp1251"},
    "Greek": {"el": "iso8859-7 cp1253"},
    "Hebrew": {"he": "cp1255"},
    "Arabic": {"ar": "cp1256 iso8859-6"},
    "Thai": {"th": "cp874"},
    "Japanese": {"ja": "cp932 euc-jp"},
    "Chinese": {"zh-Hans": "gbk", "zh-Hant": "cp950"},
    "Korean": {"ko": "cp949"},
}
LATIN_SCRIPTS = ["Western", "Central European", "Turkish", "Baltic"]
PER_CHARSET = 200
PLAIN = re.compile(r"[^\x00-\x1f%_=<>\\|\[\]{}$#]+")


def lists(tree, key: str) -> Iterator[str]:
    for name, value in tree.items() if isinstance(tree, dict) else ():
        if isinstance(value, list) and key in str(name):
            yield from (item for item in value if isinstance(item, str) and PLAIN.fullmatch(item))
        yield from lists(value, key)


def names(language: str, cache: Path) -> list[str]:
    import yaml
    first, last = [], []
    for path in sorted(unpacked("ruby-faker", cache).glob("**/locales/**/*.yml")):
        if speaks(path.parent.name if path.stem == "name" else path.stem, language):
            tree = yaml.safe_load(path.read_bytes())
            first += lists(tree, "first_name")
            last += lists(tree, "last_name")
    form = "{1}{0}" if language[:2] in ("zh", "ko") else "{1} {0}" if language == "ja" else "{0} {1}"
    pick = random.Random(language).choice
    return sorted({form.format(pick(first), pick(last)) for _ in range(2000)}) if first and last else []


def encodes(text: str, charset: str) -> bool:
    return not text.isascii() and text.encode(charset, "replace").decode(charset) == text


def kinds(packages: list[str], language: str, charset: str, cache: Path) -> dict[str, list[str]]:
    found = sorted({text for package in packages if package != "ruby-faker" for text in texts(package, language, cache)})
    sizes = {text: len(text.encode(charset, "replace")) for text in found if PLAIN.fullmatch(text)}
    phrases = [text for text, size in sizes.items() if 15 <= size <= 60]
    accents = str.maketrans("ΆΈΉΊΌΎΏ", "ΑΕΗΙΟΥΩ")  # Greek capitals drop them
    return {"phrases": phrases,
            "titles": [text for text, size in sizes.items() if 6 <= size < 15],
            "capitals": [text.upper().translate(accents) for text in phrases if language[:2] not in "he ar th ja zh ko"],
            "names": names(language, cache) if "ruby-faker" in packages else []}


def cases(packages: list[str], cache: Path) -> Iterator[tuple[str, str, str, str]]:
    for group, rows in GROUPS.items():
        for languages, charsets in rows.items():
            for language in languages.split():
                for charset in charsets.split():
                    for kind, found in kinds(packages, language, charset, cache).items():
                        usable = [text for text in found if encodes(text, charset)]
                        for text in random.Random(charset).sample(usable, min(PER_CHARSET, len(usable))):
                            yield group, kind, charset, text


def mended(subjects: list[bytes], class_path: str) -> list[tuple[float, str]]:
    """The confidence of each subject's guess, or -1 for none, and its text."""
    lines = "".join((b"Subject: " + subject + b"\n\n").hex() + "\n" for subject in subjects)
    printed = subprocess.run(["java", "-cp", class_path, Path(__file__).with_name("Recover.java")],
                             input=lines, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout
    return [(float(confidence), text) for confidence, _, text in (line.partition(" ") for line in printed.split("\n")[:-1])]


def share(outcomes: list[bool]) -> str:
    return f"{sum(outcomes) / len(outcomes):.2%} of {len(outcomes)}" if outcomes else ""


def report_labels(all_cases: list, class_path: str):
    """Latin scripts get no wrong label, since one odd accent does not make a text plainly no language."""
    others = [case for case in all_cases if case[0] not in LATIN_SCRIPTS]
    print("\n| label | right |\n| --- | --- |")
    for name, chosen, label in [("the right one", all_cases, None), ("iso-8859-1, wrongly", others, "iso-8859-1")]:
        words = [f"=?{label or charset}?B?{base64.b64encode(text.encode(charset)).decode()}?=".encode()
                 for _, _, charset, text in chosen]
        print(f"| {name} | {share([got == case[3] for case, (_, got) in zip(chosen, mended(words, class_path))])} |")


def report_confidence(all_cases: list, readings: list[tuple[float, str]]):
    print("\n| confidence | right |\n| --- | --- |")
    for low, high in [(0.999, 1), (0.99, 0.999), (0.9, 0.99), (0.6, 0.9), (0, 0.6)]:
        outcomes = [got == case[3] for case, (confidence, got) in zip(all_cases, readings) if low <= confidence < high]
        print(f"| {low} to {high} | {share(outcomes)} |")


def report(all_cases: list, class_path: str, misses: bool):
    readings = mended([text.encode(charset) for _, _, charset, text in all_cases], class_path)
    right, total = Counter(), Counter()
    for (group, kind, charset, text), (_, reading) in zip(all_cases, readings):
        for row in (group, "all"):
            right[row, kind] += reading == text
            total[row, kind] += 1
        if misses and reading != text:
            print(f"{kind} {charset}: {text} -> {reading}")
    columns = ["phrases", "capitals", "titles", "names"]
    print("| script |", " | ".join(columns), "|\n|" + " --- |" * 5)
    for row in [*GROUPS, "all"]:
        cells = (f"{right[row, kind] / total[row, kind]:.1%} of {total[row, kind]}" if total[row, kind] else ""
                 for kind in columns)
        print(f"| {row} |", " | ".join(cells), "|")
    report_labels(all_cases, class_path)
    report_confidence(all_cases, readings)


if __name__ == "__main__":
    arguments = [argument for argument in sys.argv[1:] if argument != "--misses"]
    if len(arguments) < 3:
        sys.exit(__doc__)
    report(list(cases(arguments[2:], Path(arguments[1]))), arguments[0], "--misses" in sys.argv)

"""Reads text, language by language, out of Debian packages."""
import ast
import gettext
import json
import math
import re
import subprocess
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from xml.etree import ElementTree

# How the packages spell a language, where that is not its code with or without a country.
SPELLINGS = {
    "zh-Hans": ["zh_cn", "zh_hans", "zh"],
    "zh-Hant": ["zh_tw", "zh_hant"],
    "nb": ["nb", "nb_no", "no", "no_no"],
    "da": ["da", "da_dk", "dk_dk"],
    "sr": ["sr", "sr_rs", "sr_ec"],
    "ru": ["ru", "ru_ru"],
    "en": ["en", "en_gb", "en_us", "en_ca"],
}
WORD_LISTS = {"zh-Hans": ("python3-jieba", "**/jieba/dict.txt"), "zh-Hant": ("rime-essay", "**/essay.txt")}
# What writers used for the letters that no legacy charset has.
LEGACY_LETTERS = str.maketrans("șțȘȚی", "şţŞŢي")


def unpacked(package: str, cache: Path) -> Path:
    folder = cache / package
    if not folder.exists():
        cache.mkdir(parents=True, exist_ok=True)
        subprocess.run(["apt-get", "download", "-qq", package], cwd=cache, check=True)
        archive = next(cache.glob(f"{package}_*.deb"))
        subprocess.run(["dpkg-deb", "-x", archive, folder], check=True)
        archive.unlink()
    return folder


def speaks(locale: str, language: str) -> bool:
    locale = locale.lower().replace("-", "_")
    if language in SPELLINGS:
        return locale in SPELLINGS[language]
    return re.fullmatch(f"{language}(_[a-z][a-z])?", locale) is not None


def catalogs(root: Path, language: str) -> Iterator[str]:
    for path in root.glob("**/*.mo"):
        # WordPress names the language in the file's name, and all others in a folder's.
        locale = path.parts[-3] if path.parent.name == "LC_MESSAGES" else path.stem.split("-")[-1]
        if speaks(locale, language) and not path.is_symlink():
            with open(path, "rb") as file, suppress(UnicodeDecodeError, IndexError):  # a few have broken headers
                yield from (text for key, text in gettext.GNUTranslations(file)._catalog.items() if key not in ("", text))


def wiki_messages(root: Path, language: str) -> Iterator[str]:
    for path in root.glob("usr/share/mediawiki/**/i18n/*.json"):
        if speaks(path.stem, language) and path.stem != "zh":  # that one mixes both scripts
            yield from (text for text in json.loads(path.read_bytes()).values() if isinstance(text, str))


def everyday_words(root: Path, language: str) -> Iterator[str]:
    for path in root.glob("usr/share/unicode/cldr/common/*/*.xml"):
        if path.parent.name in ("annotations", "main") and speaks(path.stem, language):
            for element in ElementTree.parse(path).iter():
                if element.tag in ("annotation", "month", "day", "relative", "territory", "exemplarCity"):
                    yield from (element.text or "").split("|")


def python_faker_names(root: Path, language: str) -> Iterator[str]:
    for path in root.glob("usr/lib/python3/dist-packages/faker/providers/*/*/__init__.py"):
        if path.parts[-3] in ("person", "address", "company", "job", "lorem") and speaks(path.parts[-2], language):
            for node in ast.walk(ast.parse(path.read_bytes())):
                if isinstance(node, ast.Constant) and isinstance(node.value, str):
                    yield node.value


def dictionary(language: str, cache: Path) -> Iterator[tuple[str, float]]:
    """Words and names with their frequencies, for the scripts with too many characters to meet them all in messages."""
    if language == "ja":
        for path in sorted(unpacked("mecab-ipadic", cache).glob("**/ipadic/Noun*.csv")):
            share = {"Noun.name": 100, "Noun.place": 0.1}.get(path.stem, 1)
            for word, _, _, cost, *_ in (line.split(",") for line in path.read_text("euc-jp").splitlines()):
                yield word, share * math.exp(-max(int(cost), 3000) / 800)
    elif language in WORD_LISTS:
        package, pattern = WORD_LISTS[language]
        for line in next(unpacked(package, cache).glob(pattern)).read_text("utf-8").splitlines():
            word, count, *_ = line.split()
            yield word, int(count) + 1


READERS = {"mediawiki": wiki_messages, "unicode-cldr-core": everyday_words, "python3-fake-factory": python_faker_names}


@lru_cache(16)
def texts(package: str, language: str, cache: Path) -> list[str]:
    """The distinct strings that a package has in a language, in a fixed order."""
    if package == "libreoffice-l10n":
        if language == "en":
            return []
        package += "-" + {"zh-Hans": "zh-cn", "zh-Hant": "zh-tw"}.get(language, language)
    found = READERS.get(package, catalogs)(unpacked(package, cache), language)
    return sorted({unicodedata.normalize("NFC", text).translate(LEGACY_LETTERS).strip() for text in found})

"""How often the legacy encoding of a short title is guessed right, beside chardet and charset-normalizer alone.

    python -m benchmarks.legacy_encodings [LOCALES] [--seed N]

The titles are phrases of 2 to 24 characters from the gettext catalogues under LOCALES, each in an ASCII text.
"""

import argparse
import gettext
import random
import re
from collections import Counter
from pathlib import Path

import chardet
import charset_normalizer

from cnconvert.diagnostics import Log, Severity
from cnconvert.source import Source

_LANGUAGES = {
    "cp1252": "fr de es pt sv is it da fi ca",
    "cp1251": "ru uk bg",
    "cp932": "ja",
    "gbk": "zh_CN",
    "cp950": "zh_TW",
    "cp949": "ko",
}
_IN_CHARDET = ("cp1252", "cp1251", "cp932", "gb18030", "big5hkscs", "cp949")
_TITLES = 600  # for each encoding
_TUNE = "++*\nSCORE: {}\n+++\n# da Xev |4.|\n1\n  | ha. hu. he. hi. |\n*++\n"


def phrases(folder: Path, codec: str) -> list[str]:
    found = set()
    for path in sorted(folder.glob("LC_MESSAGES/*.mo")):
        try:
            with path.open("rb") as file:
                messages = gettext.GNUTranslations(file)._catalog.values()
        except (OSError, ValueError, IndexError):
            continue
        found.update(phrase.strip() for message in messages for phrase in re.split(r"[\n%_()<>:;/\xa0]", message))
    short = (phrase for phrase in found if 2 <= len(phrase) <= 24 and not phrase.isascii())
    return sorted(phrase for phrase in short if phrase.encode(codec, errors="replace").decode(codec) == phrase)


def outcomes(title: str, codec: str) -> dict[str, bool]:
    text = _TUNE.format(title)
    data, log = text.encode(codec), Log()
    is_right = Source(data).text(log) == text
    is_warned = any(found.severity is Severity.WARNING for found in log.diagnostics)
    by_chardet = chardet.detect(data, include_encodings=_IN_CHARDET, compat_names=False)["encoding"] or "ascii"
    return {
        "right": is_right,
        "warned": is_warned,
        "wrong with no warning": not is_right and not is_warned,
        "chardet right": data.decode(by_chardet, errors="replace") == text,
        "charset-normalizer right": str(charset_normalizer.from_bytes(data, cp_isolation=[*_LANGUAGES]).best()) == text,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("locales", type=Path, nargs="?", default=Path("/usr/share/locale"))
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    chance = random.Random(arguments.seed)
    for codec, languages in _LANGUAGES.items():
        pools = [phrases(arguments.locales / language, codec) for language in languages.split()]
        titles = [title for pool in pools for title in chance.sample(pool, min(len(pool), _TITLES // len(pools)))]
        counts: Counter[str] = Counter()
        for title in titles:
            counts.update({name: int(happened) for name, happened in outcomes(title, codec).items()})
        print(
            f"{codec}, {len(titles)} titles:", "; ".join(f"{name} {n / len(titles):.1%}" for name, n in counts.items())
        )


if __name__ == "__main__":
    main()

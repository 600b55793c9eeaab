"""Guess the code page of text that is not Unicode and doesn't declare its encoding.

A level file has only a few words, too few for charset-normalizer alone, which takes most short
Chinese titles for Korean. So it chooses first among code pages in which the words look everyday.
"""

import re

WESTERN = "cp1252"

_SAMPLE = 20_000
_FEWEST_BYTES = 4
"""Two ideographs or four letters, not all alike. Less is as likely to be `åäö` or `»»»»`."""
_VARIED = 28
"""Distinct bytes beyond ASCII that settle a tie by the statistics of the library."""
_MOST, _CLOSE = 0.6, 0.1
_ASCII = bytes(range(128))


def _ideographs(everyday: bytes) -> re.Pattern[bytes]:
    """One that touches a Latin letter is rather an accent or an apostrophe in a Western word."""
    run = rb"(?:%s){2,}|(?<![A-Za-z])(?:%s)(?![A-Za-z])" % (everyday, everyday)
    return re.compile(rb"(%s)|[\x81-\xfe][\x40-\xfe]?" % run)


def _words(upper: bytes, lower: bytes) -> re.Pattern[bytes]:
    """Whole words of an alphabet, in lower case, capitalised or in capitals."""
    letter = rb"[A-Za-z%s%s]" % (upper, lower)
    word = rb"[%s%s][%s]{2,}|[%s]{3,}" % (upper, lower, lower, upper)
    return re.compile(rb"(?<!%s)(%s)(?!%s)" % (letter, word, letter))


_EVERYDAY = {
    "cp1251": _words(rb"\xc0-\xdf\xa8\xaa\xaf\xb2", rb"\xe0-\xff\xb8\xba\xbf\xb3"),
    "gb18030": _ideographs(rb"[\xa1\xa3\xb0-\xd7][\xa1-\xfe]"),
    "cp932": _ideographs(rb"[\x81-\x83\x88-\x98][\x40-\xfc]"),
    "euc_jp": _ideographs(rb"[\xa1\xa3-\xa5\xb0-\xcf][\xa1-\xfe]"),
    "cp950": _ideographs(rb"[\xa1\xa4-\xc6][\x40-\x7e\xa1-\xfe]"),
    "cp949": _ideographs(rb"[\xa1\xa3\xb0-\xc8][\xa1-\xfe]"),
    "koi8_r": _words(rb"\xe0-\xff\xb3", rb"\xc0-\xdf\xa3"),
}
"""Punctuation, kana and each standard's first level of ideographs. A tie goes to the earlier."""
_RARER = ("cp866", "cp1253", "cp1255", "cp1256", "cp874")
_FOREIGN_WORD = re.compile(rb"[\x80-\xff]{3,}")


def guess_code_page(data: bytes) -> str:
    """Western, unless most of what is not ASCII makes words in another script."""
    sample = b"\n".join(line for line in data.splitlines() if _is_legacy(line))[:_SAMPLE]
    high = sample.translate(None, _ASCII)
    size = len(high)

    def share(words: list[bytes], fewest_bytes: int) -> float:
        distinct = b"".join(set(words))
        # Neighbouring kana and ideographs often share a byte.
        if len(distinct) < fewest_bytes or len(set(distinct)) < fewest_bytes - 1:
            return 0
        return len(b"".join(words).translate(None, _ASCII)) / size

    shares = {page: share(each.findall(sample), _FEWEST_BYTES) for page, each in _EVERYDAY.items()}
    best = max(shares, key=shares.__getitem__)
    if shares[best] >= _MOST:
        rivals = [page for page in shares if shares[page] > shares[best] - _CLOSE]
        return (len(rivals) > 1 and len(set(high)) >= _VARIED and _detect(sample, rivals)) or best
    if share(_FOREIGN_WORD.findall(sample), _VARIED // 2) >= _MOST:
        return _detect(sample, [*_EVERYDAY, *_RARER]) or WESTERN
    return WESTERN


def _detect(sample: bytes, code_pages: list[str]) -> str | None:
    from charset_normalizer import from_bytes

    match = from_bytes(sample, cp_isolation=code_pages).best()
    return match.encoding if match else None


def _is_legacy(line: bytes) -> bool:
    return not line.isascii() and line.decode(errors="ignore").encode() != line

"""Raps: the words for sounds with no definite pitch, and the General MIDI drums that play them."""

from functools import cache
from typing import NamedTuple

from cnconvert.notations.counternote.dialects import V0_8, V0_9, V0_10, Dialect
from cnconvert.notations.general_midi import drum


class Rap(NamedTuple):
    key: int
    name: str = ""  # if General MIDI lacks the sound, so that `key` only stands in for it


def _table(text: str) -> dict[str, Rap]:
    entries = (entry.split(maxsplit=2) for entry in text.split(","))
    return {word: Rap(int(key), *name) for word, key, *name in entries}


_COMMON = _table(
    "kk 36, pf 38, ks 40, kt 37, gm 41, gn 45, dm 47, dn 50, xt 44, rf 71, tx 46 opening hi-hat, sw 31 spoken word,"
    "hx 69 hush, nh 69 inhale, xh 69 exhale, rk 73 rake, dk 33 dark tick, tk 32 bright tick, ws 79 Wilhelm scream"
)
_EARLY = _table("bm 35, cx 49, cs 51, kl 39, dd 77, cp 78 chirp, jz 34 the licc, hd 28 handmute, sd 28 strum mute")
_LATE = _table(
    "st 42, ts 46, ss 82 blue noise, xs 69 white noise, xx 70 pink noise, xp 49 crash mute, sp 51 ride mute,"
    "dt 64 deep tap, lt 62 light tap, ck 73 crickets"
)
# The specifications' own. Where two words share a drum, the first is written.
_PROPOSED = {
    V0_9: _COMMON | _EARLY | _LATE | _table("tt 75, xd 42, rn 72 siren, lh 74 laugh track"),
    V0_8: _COMMON
    | _EARLY
    | _table(
        "xd 42, dx 46, dt 75, xs 82 blue noise, xx 69 white noise, xw 70 pink noise, dp 64 deep tap,"
        "tp 62 light tap, ck 70 shook"
    ),
    V0_10: _COMMON
    | _LATE
    | _table(
        "bd 35, px 49, ps 51, kb 56, lp 39, td 75, xk 70, qm 64, qn 63, qp 62, kn 61, tn 60, bm 35, xd 42,"
        "rp 31 rap, pm 41 timpani 32, pn 43 timpani 29, pb 45 timpani 26, pd 47 timpani 23, pp 48 timpani 20,"
        "qh 63 conga open slap, qg 62 conga closed slap, qd 62 conga tap, kp 61 low bongo mute,"
        "kh 61 low bongo open slap, kg 61 low bongo closed slap, tp 60 high bongo mute, th 60 high bongo open slap,"
        "tg 60 high bongo closed slap, cm 35 cajon bass, cn 64 cajon open tone, cp 62 cajon mute,"
        "ch 38 cajon open slap, cg 37 cajon closed slap, cd 62 cajon tap, jm 41 djembe bass, jn 64 djembe tone,"
        "jp 62 djembe mute, jh 63 djembe open slap, jg 62 djembe closed slap, jd 62 djembe tap, sx 69 rainstick,"
        "hk 28 handmute, sk 28 strum mute, ah 79 scream, rw 72 siren, tw 78 tweet, lc 34 the licc,"
        "lf 74 laugh track, cx 55 shattering glass, wx 69 whoosh, hs 69 hiss"
    ),
}
# Ours, for the rest of General MIDI. No second letter is a rhyme in any version. The writer defines those that it uses.
_FURTHER = _table(
    "qk 27, pk 28, jk 29, jb 30, tf 31, qc 32, mk 33, mb 34, gd 43, db 48, cj 52, cb 53, tb 54, sj 55, kb 56, cc 57,"
    "vb 58, cf 59, bh 60, bg 61, qd 62, qh 63, qg 64, th 65, tg 66, gh 67, gg 68, xb 69, xk 70, wf 72, gk 73, gj 74,"
    "wh 76, wd 77, kh 78, kg 79, tc 80, tj 81, xj 82, jj 83, bj 84, kc 85, sb 86, sg 87"
)


def proposed_raps(dialect: Dialect) -> dict[str, Rap]:
    return _PROPOSED[dialect]


@cache
def known_raps(dialect: Dialect) -> dict[str, Rap]:
    """Every rap that can be typed without defining it."""
    proposed = _PROPOSED[dialect]
    return proposed | {word: rap for word, rap in _FURTHER.items() if word not in proposed}


def rap_name(rap: Rap) -> str:
    return rap.name or drum(rap.key).name

"""Copies the sounds that a rep stands for."""

from cnconvert.model.copies import copied
from cnconvert.readers.counternote import note_tweaks
from cnconvert.readers.counternote.comps import COMP_TWEAKS
from cnconvert.readers.counternote.sounds import Sound, Time

_OF_THE_WORD = frozenset({"as", "cents", "chord", "suffix"})
_OF_THE_SOUND = (note_tweaks.NAMES | COMP_TWEAKS) - {"syllable", "sung"}


def repeated(sound: Sound, rep: Sound, onset: Time, length: Time, is_whole: bool) -> Sound:
    """Its notes and arts, and never its syllables or directions. A whole copy has its smooths, pedal and tweaks too."""
    copy = sound.copy(rep.line, rep.index)
    copy.onset, copy.length, copy.lyrics = onset, length, ()
    copy.notes = list(map(copied, sound.notes))
    if sound.graces:
        copy.graces = tuple(repeated(grace, rep, onset, 0, is_whole) for grace in sound.graces)
    if sound.tweaks:
        kept = _OF_THE_SOUND if is_whole else _OF_THE_WORD
        copy.tweaks = tuple(tweak for tweak in sound.tweaks if tweak.name in kept)
    if not is_whole:
        copy.opens = copy.closes = 0
        copy.pedal_down = copy.pedal_up = False
    return copy

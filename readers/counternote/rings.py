"""Gives the sounds in a voice's rings to the voice that the stage lists after it."""

from bisect import bisect_right
from collections.abc import Container

from cnconvert.readers.counternote.sounds import Time
from cnconvert.readers.counternote.stage import Player


def hand_on_rings(host: Player, guest: Player, bar_starts: list[Time], guests_bars: Container[Time]) -> None:
    """Unless the guest is on another staff, or ever has a line of its own beside a ring. Bars go by their starts."""
    if host.part is not guest.part or host.voice.staff != guest.voice.staff:
        return
    ringed = [sound for sound in host.sounds if sound.ring]
    if not ringed or any(bar_starts[bisect_right(bar_starts, sound.onset) - 1] in guests_bars for sound in ringed):
        return
    host.sounds = [sound for sound in host.sounds if not sound.ring]
    for sound in ringed:
        sound.ring -= 1
    guest.sounds = sorted(guest.sounds + ringed, key=lambda sound: sound.onset)

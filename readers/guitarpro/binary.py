"""Guitar Pro 3, 4 and 5: from PyGuitarPro's objects to a `Song`."""

from fractions import Fraction
from typing import Any

from cnconvert.diagnostics import Place
from cnconvert.model import (
    Bar,
    Barline,
    Barre,
    ChordDiagram,
    Glyph,
    Instrument,
    Key,
    Mark,
    Meter,
    Mode,
    Swing,
    Tempo,
)
from cnconvert.readers.builder import Reporter
from cnconvert.readers.guitarpro.library import BYTES, parse
from cnconvert.readers.guitarpro.song import (
    FINGERS,
    PLUCKING_FINGERS,
    Beat,
    BendCurve,
    Change,
    Chord,
    Slide,
    Song,
    StaffBar,
    TabNote,
    Track,
    metadata_of,
)
from cnconvert.source import Source

_FIELDS = {
    **{"Title": "title", "SubTitle": "subtitle", "Artist": "artist", "Album": "album", "Words": "words"},
    **{"Music": "music", "Copyright": "copyright", "Tabber": "tab", "Instructions": "instructions"},
}
_DYNAMICS = ("ppp", "pp", "p", "mp", "mf", "f", "ff", "fff")  # 16 steps of velocity apart
_SWINGS = {"eighth": Swing(2 / 3), "sixteenth": Swing(2 / 3, 16)}
_OCTAVES = {"ottava": 1, "quindicesima": 2, "ottavaBassa": -1, "quindicesimaBassa": -2}
_SLIDES = {
    "shiftSlideTo": Slide.SHIFT,
    "legatoSlideTo": Slide.LEGATO,
    "outDownwards": Slide.OUT_DOWN,
    "outUpwards": Slide.OUT_UP,
    "intoFromBelow": Slide.FROM_BELOW,
    "intoFromAbove": Slide.FROM_ABOVE,
}
_NOTE_MARKS = {
    "accentuatedNote": Mark.ACCENT,
    "heavyAccentuatedNote": Mark.MARCATO,
    "staccato": Mark.STACCATO,
    "letRing": Mark.LET_RING,
    "vibrato": Mark.VIBRATO,
}
_BRUSHES = {"down": Mark.ROLL, "up": Mark.ROLL_DOWN}  # a down stroke meets the low strings first
_PICK_STROKES = {"down": Mark.DOWN_BOW, "up": Mark.UP_BOW}
_SLAPS = {"slapping": Glyph(text="S"), "popping": Glyph(text="P")}
_CONTROLLERS = {"volume": 7, "balance": 10, "reverb": 91, "tremolo": 92, "chorus": 93, "phaser": 95}
_NODES = {7: 7.0, 4: 4.0, 10: 2.7}  # the fret of the harmonic that sounds so many semitones above some octave
_FRETTED_PROGRAMS = frozenset({*range(24, 40), 43, 105})  # these are written an octave above their sound
_BEND_STEPS = 12  # in a beat


def read_binary(source: Source, reporter: Reporter[Any]) -> Song:
    return _Translator(source, reporter).song


class _Translator:
    def __init__(self, source: Source, reporter: Reporter[Any]) -> None:
        file, self._codec, directions = parse(source, reporter)
        self._reporter, self._place = reporter, Place()
        self.song = song = Song(metadata_of({name: self._text(getattr(file, slot)) for name, slot in _FIELDS.items()}))
        song.notice = "\n".join(map(self._text, file.notice)).strip()
        song.bars = [self._bar(header) for header in file.measureHeaders]
        song.directions = [(number - 1, name) for number, name in directions if 0 < number <= len(song.bars)]
        name = self._text(file.tempoName) if file.versionTuple >= (5,) else ""
        song.tempos.append((0, Fraction(0), Tempo(0, file.tempo, name, None if file.hideTempo else Fraction(1)), False))
        self._for_all_tracks: list[Change] = []
        song.tracks = [self._track(track) for track in file.tracks]
        for number, track in enumerate(song.tracks, 1):
            track.changes += self._for_all_tracks
            if number == max(1, file.lyrics.trackChoice):
                track.verses = [(line.startingMeasure - 1, self._text(line.lyrics)) for line in file.lyrics.lines]

    def _text(self, text: str | None) -> str:
        return (text or "").encode(BYTES).decode(self._codec, errors="replace")

    def _bar(self, header: Any) -> Bar:
        fifths, is_minor = header.keySignature.value
        return Bar(
            0,
            0,
            header.number,
            Meter(header.timeSignature.numerator, header.timeSignature.denominator.value),
            Key(fifths, Mode.MINOR if is_minor else Mode.MAJOR),
            swing=_SWINGS.get(header.tripletFeel.name),
            section=self._text(header.marker.title).strip() if header.marker else "",
            barline=Barline.DOUBLE if header.hasDoubleBar else None,
            repeat_start=header.isRepeatOpen,
            repeat_times=header.repeatClose + 1 if header.repeatClose > 0 else 0,
            ending=tuple(bit + 1 for bit in range(8) if header.repeatAlternative >> bit & 1),
        )

    def _track(self, source: Any) -> Track:
        channel, name = source.channel, self._text(source.name).strip()
        tuning = tuple(string.value for string in reversed(source.strings))
        instrument = Instrument()
        if channel:
            instrument = Instrument(volume=_seven_bits(channel.volume), pan=_seven_bits(channel.balance))
            if source.isPercussionTrack:
                instrument.kit = _seven_bits(channel.instrument) or None
            else:
                instrument.program = _seven_bits(channel.instrument)
        instrument.capo = source.offset
        track = Track(name, instrument, is_drums=source.isPercussionTrack, is_muted=source.isMute, tunings=[tuning])
        track.has_tablature = not track.is_drums and source.settings.tablature
        track.transposition = -12 if instrument.program in _FRETTED_PROGRAMS else 0
        bars = []
        for index, measure in enumerate(source.measures):
            self._place = Place(bar=index + 1, part=name)
            bars.append(StaffBar([self._voice(voice, track, index) for voice in measure.voices]))
        track.staves = [bars]
        return track

    def _voice(self, voice: Any, track: Track, index: int) -> list[Beat]:
        beats: list[Beat] = []
        offset = Fraction(0)
        for source in voice.beats:
            if source.effect.mixTableChange:
                self._mix_change(source.effect.mixTableChange, track, index, offset)
            beat = self._beat(source, track)
            if source.status.name == "empty" and not beat.notes:
                beat.written = Fraction(0)
            beats += [*self._graces(source, track), beat]
            offset += beat.length
        return beats

    def _beat(self, source: Any, track: Track) -> Beat:
        duration, effect = source.duration, source.effect
        beat = Beat(Fraction(6 if duration.isDotted else 4, duration.value), text=self._text(source.text).strip())
        if duration.tuplet.enters > 1:
            beat.tuplets = ((duration.tuplet.enters, duration.tuplet.times),)
        notes = [note for note in source.notes if note.type.name != "rest"]
        beat.notes = [self._note(note, track) for note in notes]
        beat.octaves = _OCTAVES.get(source.octave.name, 0)
        if levels := {min(7, max(0, note.velocity // 16)) for note in notes if note.type.name != "tie"}:
            beat.dynamic = _DYNAMICS[max(levels)]
            if len(levels) > 1:
                self._reporter.skip("the dynamics of a chord's softer notes", self._place)
        for note in (note for note in notes if note.effect.tremoloPicking):
            beat.tremolo = {8: 1, 16: 2}.get(note.effect.tremoloPicking.duration.value, 3)
        marks = (
            _BRUSHES.get(effect.stroke.direction.name) if effect.stroke else None,
            _PICK_STROKES.get(effect.pickStroke.name),
            Mark.TAP if effect.slapEffect.name == "tapping" else None,
            Mark.VIBRATO if effect.vibrato else None,
        )
        beat.marks = [mark for mark in marks if mark]
        glyphs = (
            _SLAPS.get(effect.slapEffect.name),
            Glyph("guitarFadeIn") if effect.fadeIn else None,
            Glyph(text="rasg.") if effect.hasRasgueado else None,
            _wah(effect.mixTableChange),
        )
        beat.glyphs = [glyph for glyph in glyphs if glyph]
        beat.whammy = _curve(effect.tremoloBar)
        beat.chord = effect.chord and Chord(self._text(effect.chord.name).strip(), _diagram(effect.chord))
        return beat

    def _note(self, source: Any, track: Track) -> TabNote:
        effect = source.effect
        note = _plain_note(source.string, source.value, track)
        note.is_tied, note.is_dead = source.type.name == "tie", source.type.name == "dead"
        note.is_ghost, note.is_palm_muted, note.hammers_to_next = effect.ghostNote, effect.palmMute, effect.hammer
        note.marks = [mark for name, mark in _NOTE_MARKS.items() if getattr(effect, name)]
        note.bend = _curve(effect.bend)
        for slide in effect.slides:
            note.slide |= _SLIDES.get(slide.name, Slide.NONE)
        fingers = ((FINGERS, effect.leftHandFinger.value), (PLUCKING_FINGERS, effect.rightHandFinger.value))
        note.fingering = " ".join(names[number] for names, number in fingers if 0 <= number < len(names))
        open_string = track.tunings[0][-source.string]
        if effect.trill:
            note.trill_key = open_string + effect.trill.fret
        if effect.harmonic:
            note.is_natural_harmonic = type(effect.harmonic).__name__ == "NaturalHarmonic"
            note.harmonic_fret = (
                note.fret if note.is_natural_harmonic else _node(effect.harmonic, open_string, note.fret)
            )
        if source.durationPercent != 1:
            self._reporter.skip("the played lengths of notes", self._place)
        return note

    def _graces(self, source: Any, track: Track) -> list[Beat]:
        """Here a grace note belongs to a note, and those of a chord are played together."""
        beat = Beat(Fraction(1, 2), is_grace=True)
        for host in (note for note in source.notes if note.effect.grace):
            grace = host.effect.grace
            note = _plain_note(host.string, grace.fret if 0 <= grace.fret < 100 else 0, track)
            note.is_dead, note.hammers_to_next = grace.isDead, grace.transition.name == "hammer"
            note.slide = Slide.LEGATO if grace.transition.name == "slide" else Slide.NONE
            beat.slurs_to_next |= grace.transition.name == "bend"
            beat.is_on_beat = grace.isOnBeat
            beat.notes.append(note)
        return [beat] if beat.notes else []

    def _mix_change(self, change: Any, track: Track, index: int, offset: Fraction) -> None:
        if change.tempo:
            beat = None if change.hideTempo else Fraction(1)
            tempo = Tempo(0, change.tempo.value, self._text(change.tempoName), beat)
            self.song.tempos.append((index, offset, tempo, False))
        if change.instrument and not track.is_drums:
            track.changes.append(Change(index, offset, program=change.instrument.value))
        for name, number in _CONTROLLERS.items():
            if item := getattr(change, name):
                changes = self._for_all_tracks if item.allTracks else track.changes
                changes.append(Change(index, offset, controller=(number, _seven_bits(8 * item.value))))
        if any(item and item.duration > 0 for item in (change.tempo, change.volume, change.balance)):
            self._reporter.skip("the lengths of gradual changes of tempo or mix", self._place)


def _plain_note(string: int, fret: int, track: Track) -> TabNote:
    """On a drum track, the fret is the key."""
    return TabNote(key=fret) if track.is_drums else TabNote(string=string, fret=fret)


def _seven_bits(value: int) -> int:
    return min(127, max(0, value))


def _curve(bend: Any) -> BendCurve:
    """The library counts quarter tones."""
    return tuple((point.position / _BEND_STEPS, point.value / 2) for point in bend.points) if bend else ()


def _node(harmonic: Any, open_string: int, fret: int) -> float:
    if getattr(harmonic, "fret", None):
        return float(harmonic.fret - fret if harmonic.fret > fret else harmonic.fret)
    if getattr(harmonic, "pitch", None) is None:
        return 12.0
    interval = (harmonic.pitch.value - open_string - fret) % 12
    return _NODES.get(interval, 5.0 if harmonic.octave.name == "quindicesima" else 12.0)


def _wah(change: Any) -> Glyph | None:
    value = change.wah.value if change and change.wah else -1
    return None if value < 0 else Glyph("guitarClosePedal" if value >= 50 else "guitarOpenPedal")


def _diagram(chord: Any) -> ChordDiagram | None:
    frets = tuple(fret if 0 <= fret < 100 else None for fret in reversed(chord.strings))
    if all(fret is None for fret in frets):
        return None
    numbers = [finger.value for finger in chord.fingerings[: len(frets)]][::-1]
    fingers = tuple(FINGERS[number] if 0 <= number < len(FINGERS) else "" for number in numbers)
    barres = tuple(
        Barre(barre.fret, len(frets) - max(barre.start, barre.end), len(frets) - min(barre.start, barre.end))
        for barre in chord.barres
        if 0 < barre.fret < 100 and all(1 <= string <= len(frets) for string in (barre.start, barre.end))
    )
    has_fingers = any(fingers) and len(fingers) == len(frets)
    return ChordDiagram(frets, fingers if has_fingers else (), barres, min(99, max(1, chord.firstFret or 1)), 5)

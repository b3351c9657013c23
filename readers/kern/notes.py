"""Makes the events of the **kern spines."""

from cnconvert.model import Dynamic, Event, Glide, Note, Words
from cnconvert.readers.kern.context import SYNTAX, Context, Record, Spine, Spot
from cnconvert.readers.kern.timing import Struck
from cnconvert.readers.kern.tokens import Token
from cnconvert.readers.typed_bars import quoted


def add_event(record: Record, struck: Struck, resolution: int, context: Context) -> Event | None:
    """None for an invisible rest, which is only a gap."""
    index, token, onset, length = struck
    spine = record.spines[index]
    if token.unread or token.fault or token.extras:
        _read_rarities(token, onset, (record, index), context)
    if not token.heads and (token.grace or (token.is_hidden_rest and not token.marks and not token.slurs)):
        settle_graces(spine, onset)
        if token.grace or not spine.graces:
            return None
    event = Event(onset, length, [], token.marks)
    if token.neighbour or token.tremolo or token.cue:
        event.neighbour, event.second_neighbour = token.neighbour, token.second_neighbour
        event.tremolo, event.cue = token.tremolo, token.cue
    others = _add_notes(event, token, (record, index), resolution)
    for sign in token.slurs:
        spine.track.signed.append((spine, event, (record, index), sign))
    if token.grace:
        event.grace = token.grace
        spine.graces.append(event)
        return event
    if spine.graces:
        event.graces = tuple(spine.graces)
        spine.graces = []
    spine.add(event)
    for other in others:
        spine.add(other)
    if len(spine.voices) > 1:
        context.check("voices", len(spine.voices), (record, index))
    return event


def _add_notes(event: Event, token: Token, spot: Spot, resolution: int) -> list[Event]:
    """Returns further events for the notes of a chord that have lengths of their own."""
    spine = spot[0].spines[spot[1]]
    others: dict[int, Event] = {}
    for head in token.heads:
        note, holder = Note(head.pitch, head.spelling), event
        if head.quarters and event.length:
            length = int(head.quarters * resolution)
            holder = others.setdefault(length, Event(event.onset, length))
        holder.notes.append(note)
        note.hidden, note.accidental = head.hidden, head.accidental
        if head.tie:
            note.tie_start, note.tie_stop = head.tie[0] != "]", head.tie[0] != "["
            spine.track.tied.append((note, spot, head.tie))
        if head.staves_down or spine.visiting:
            spine.track.moved.append((note, head.staves_down or spine.visiting))
        if "H" in token.extras:
            note.glide = Glide.STEPPED
    return list(others.values())


def _read_rarities(token: Token, onset: int, spot: Spot, context: Context) -> None:
    directions = spot[0].spines[spot[1]].track.directions
    for sign in token.unread:
        context.skip(f"the sign {quoted(sign)}", spot)
    if token.fault:
        context.warn(SYNTAX, token.fault, spot)
    if "z" in token.extras:
        directions.append(Dynamic(onset, 0, "sf"))
    if '"' in token.extras:
        directions.append(Words(onset, 0, "pizz."))


def settle_graces(spine: Spine, time: int | None = None) -> None:
    """Hangs the waiting grace notes after the spine's last note, if that lasts until `time`."""
    if spine.graces and spine.voices:
        last = spine.voices[0][-1]
        if time is None or (last.notes and last.end >= time):
            last.after_graces += tuple(spine.graces)
            spine.graces = []

"""The printed view: what an engraver would put on the page, bar by bar, in no format's terms.

    view = PrintedMovement(printable(score, options, log))
    for part in view.movement.parts:
        for measure in view.measures(part):
            heads = measure.heads()
            for voice in measure.voices:
                for piece in voice.pieces:
                    event = voice.held[piece.span]

A format that lays out its own voices takes just `rhythm.rhythm_of` and `settings.bar_settings`.
"""

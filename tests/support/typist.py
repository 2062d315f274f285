"""The simulated user at the scanning board, through the decoder. The benchmark uses this too."""

import geobci

#: Seconds. Who gets no command for so long relaxes for so long, as the manual advises.
PATIENCE, RELAXING = 5, 4


def decisions_of(model, out):
    for i, index in enumerate(out.commands):
        command = model.commands[index] if index >= 0 else None
        intent = None if out.intent is None else out.intent[i]
        yield geobci.Decision(0.0, out.probabilities[i], out.artifact[i], command, 0.0, intent)


def write(board, goal, user, model, minutes):
    """Until the goal stands on the board, or the time is up. Gives the seconds that it took."""
    decoder, step = model.decoder(), round(user.sfreq / 4)
    decoder.push(user.generate(round(30 * user.sfreq)))
    seconds = in_vain = 0.0
    while board.text != goal.upper() and seconds < 60 * minutes:
        wanted = board.wanted(goal)
        in_vain = (in_vain + step / user.sfreq) % (PATIENCE + RELAXING) if wanted else 0
        out = decoder.push(user.generate(step, wanted if in_vain < PATIENCE else None))
        for decision in decisions_of(model, out):
            board.send(decision)
            in_vain = 0 if decision.command else in_vain
        board.advance(step / user.sfreq)
        seconds += step / user.sfreq
    return seconds

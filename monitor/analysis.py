"""Runs the streaming units over recordings."""

import heapq
from collections.abc import Iterable, Iterator
from dataclasses import replace

from devices.detectors import make_detector
from devices.files.recording import Recording
from motion.handling import Handling, HandlingMatcher
from motion.ima import ImaEpoch, ImaMeter, ImaSettings
from motion.samples import Samples
from motion.strokes import Repetition, Stroke, Vertical
from motion.windows import WindowFeatures, WindowMeter


def strokes_in(chunks: Iterable[Samples], method: str) -> Iterator[Stroke | Repetition]:
    detector = make_detector(method)
    for chunk in chunks:
        yield from (event for event in detector.feed(chunk) if not isinstance(event, Vertical))


def ima_in(chunks: Iterable[Samples], epoch_s: float) -> Iterator[ImaEpoch]:
    meter = ImaMeter(ImaSettings(epoch_s=epoch_s))
    for chunk in chunks:
        yield from meter.feed(chunk)
    yield from meter.finish()


def shifted(chunks: Iterable[Samples], reference: Recording, own: Recording) -> Iterator[Samples]:
    """Dated recordings are lined up by their dates. Others are taken to have started together."""
    shift_s = (own.start - reference.start).total_seconds() if own.start and reference.start else 0.0
    return (replace(chunk, t_s=chunk.t_s + shift_s) for chunk in chunks)


def handling_changes(wearer: Iterable[Samples], objects: dict[str, Iterable[Samples]]) -> Iterator[Handling]:
    def windows(name: str | None, chunks: Iterable[Samples]) -> Iterator[tuple[str | None, WindowFeatures]]:
        meter = WindowMeter()
        return ((name, window) for chunk in chunks for window in meter.feed(chunk))

    matcher, handled = HandlingMatcher(objects), None
    # The wearer goes last, so that each answer has the objects' windows for the same moment.
    streams = [*(windows(name, chunks) for name, chunks in objects.items()), windows(None, wearer)]
    for name, window in heapq.merge(*streams, key=lambda entry: entry[1].t_s):
        if name is not None:
            matcher.feed_object(name, window)
        elif (answer := matcher.feed_wearer(window)).handled != handled:
            handled = answer.handled
            yield answer

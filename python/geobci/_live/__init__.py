"""Decoding, recording and replaying live streams."""

from .amplifier_bridge import bridge_amplifier
from .background_file import INCOMPLETE
from .channel_watch import ChannelWatch
from .loop import run_live
from .lsl import (
    POLL,
    Chunk,
    EegSource,
    StreamDescription,
    carries_samples,
    describe_stream,
    keep_local,
    load_pylsl,
    open_outlet,
    visible_streams,
)
from .outputs import (
    KEY_NAMES,
    Decision,
    Holding,
    LslOutput,
    Output,
    Outputs,
    OutputSettings,
    UdpOutput,
    UdpSettings,
    default_codes,
    sent_commands,
)
from .playback import replay
from .recorder import Recorder
from .stream_decoder import StreamDecoder, columns_for

__all__ = [
    "INCOMPLETE",
    "KEY_NAMES",
    "POLL",
    "ChannelWatch",
    "Chunk",
    "Decision",
    "EegSource",
    "Holding",
    "LslOutput",
    "Output",
    "OutputSettings",
    "Outputs",
    "Recorder",
    "StreamDecoder",
    "StreamDescription",
    "UdpOutput",
    "UdpSettings",
    "bridge_amplifier",
    "carries_samples",
    "columns_for",
    "default_codes",
    "describe_stream",
    "keep_local",
    "load_pylsl",
    "open_outlet",
    "replay",
    "run_live",
    "sent_commands",
    "visible_streams",
]

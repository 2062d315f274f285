"""Where decisions go. No output may make the decoder wait, whatever its receiver does."""

from .callback import CallbackOutput
from .decision import LATEST_COMMAND, Decision, Output
from .holding import Holding
from .keys import KEY_NAMES
from .mapping import Outputs, OutputSettings
from .streams import LslOutput
from .udp import UdpOutput, UdpSettings, default_codes, sent_commands

__all__ = [
    "KEY_NAMES",
    "LATEST_COMMAND",
    "CallbackOutput",
    "Decision",
    "Holding",
    "LslOutput",
    "Output",
    "OutputSettings",
    "Outputs",
    "UdpOutput",
    "UdpSettings",
    "default_codes",
    "sent_commands",
]

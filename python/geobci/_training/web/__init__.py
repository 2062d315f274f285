"""The local web server and its page."""

from .server import Screen, served_address, serving

__all__ = ["Screen", "served_address", "serving"]

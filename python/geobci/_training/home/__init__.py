"""A day at home: the station with nobody at its desk."""

from .startup import stay_at_home

__all__ = ["stay_at_home"]

"""Pools: what other people's EEG can tell a newcomer's decoder."""

from .building import POOL_OPTIONS, pool
from .pool_file import STARTER, Pool, load_pool, pool_parts
from .pool_head_start import head_start_source
from .pool_model import model_of, why_not_uncalibrated

__all__ = [
    "POOL_OPTIONS",
    "STARTER",
    "Pool",
    "head_start_source",
    "load_pool",
    "model_of",
    "pool",
    "pool_parts",
    "why_not_uncalibrated",
]

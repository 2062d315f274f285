"""Pools: what other people's EEG can tell a newcomer's decoder."""

from .building import POOL_OPTIONS, pool
from .pool_file import STARTER, Pool, load_pool, pool_parts
from .pool_model import model_of, why_not_uncalibrated
from .pool_prior import prior_source

__all__ = [
    "POOL_OPTIONS",
    "STARTER",
    "Pool",
    "load_pool",
    "model_of",
    "pool",
    "pool_parts",
    "prior_source",
    "why_not_uncalibrated",
]

"""Runs a peer in a process of its own, so that it can be stopped and shares nothing with others."""

import multiprocessing
from collections.abc import Callable
from typing import TypeVar

PEER_SECONDS = 300
Answer = TypeVar("Answer")


def isolated(
    peer: Callable[..., Answer], *arguments: object, seconds: int = PEER_SECONDS
) -> Answer | None:
    """The peer's answer, or None if it was stopped."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        try:
            return pool.apply_async(peer, arguments).get(seconds)
        except multiprocessing.TimeoutError:
            return None

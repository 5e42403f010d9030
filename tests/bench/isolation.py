"""Runs a peer in a process of its own, so that it can be stopped and shares nothing with others."""

import multiprocessing
from collections.abc import Callable
from typing import TypeVar

PEER_SECONDS = 300
Answer = TypeVar("Answer")


def isolated(peer: Callable[..., Answer], *arguments: object) -> Answer | None:
    """The peer's answer, or None if it was stopped after PEER_SECONDS."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        try:
            return pool.apply_async(peer, arguments).get(PEER_SECONDS)
        except multiprocessing.TimeoutError:
            return None

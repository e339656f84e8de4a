"""A pool of threads that its own members can find."""

from concurrent.futures import ThreadPoolExecutor
from threading import local

_thread = local()


class Team(ThreadPoolExecutor):
    """Threads that can hand parts of their own tasks to one another."""

    def __init__(self, size: int) -> None:
        super().__init__(size, initializer=setattr, initargs=(_thread, "team", self))
        self.size = size


def own_team() -> Team | None:
    return getattr(_thread, "team", None)

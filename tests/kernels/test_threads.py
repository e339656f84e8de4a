"""Who runs the chunks of a kernel."""

import threading
import weakref

import numpy as np

from nx_misssbm._base.team import Team
from nx_misssbm._kernels.threads import run_chunks


def test_an_idle_member_of_a_team_takes_a_chunk():
    both, names = threading.Barrier(2, timeout=30), {}

    def meet(chunk):
        both.wait()
        names[chunk] = threading.current_thread()

    with Team(2) as team:
        team.submit(run_chunks, meet, 2, 1).result()
    assert set(names.values()) == team._threads


def test_a_busy_team_is_not_waited_for_and_keeps_no_array():
    is_done, array = threading.Event(), np.zeros(3)

    def mark(array):
        run_chunks(lambda chunk, out: out.put(chunk, 1), 3, 1, array)
        return array.sum()

    def alone():
        own = array.copy()
        total, reference = mark(own), weakref.ref(own)
        del own
        return total, reference()

    with Team(2) as team:
        team.submit(is_done.wait, 30)
        try:
            assert team.submit(alone).result(timeout=20) == (3, None)
        finally:
            is_done.set()

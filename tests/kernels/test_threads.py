"""Who runs the chunks of a kernel."""

import threading
import weakref

import numpy as np

from nx_misssbm._base.threads import run_chunks, thread_pool


def test_an_idle_thread_of_the_pool_takes_a_chunk():
    both, names = threading.Barrier(2, timeout=30), {}

    def meet(chunk):
        both.wait()
        names[chunk] = threading.current_thread()

    with thread_pool(2) as pool:
        pool.submit(run_chunks, meet, 2).result()
    assert set(names.values()) == pool._threads


def test_a_busy_pool_is_not_waited_for_and_keeps_no_array():
    is_done, array = threading.Event(), np.zeros(3)

    def mark(array):
        run_chunks(lambda chunk, out: out.put(chunk, 1), 3, array)
        return array.sum()

    def alone():
        own = array.copy()
        total, reference = mark(own), weakref.ref(own)
        del own
        return total, reference()

    with thread_pool(2) as pool:
        pool.submit(is_done.wait, 30)
        try:
            assert pool.submit(alone).result(timeout=20) == (3, None)
        finally:
            is_done.set()

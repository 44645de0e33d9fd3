"""The inside of a worker process: it runs the functions that its parent sends, one at a time.

A request on standard input is a pickled function, argument and memory limit. The replies on
standard output are pairs of a word and a value: "started", any number of "progress", and then one
of "returned", "raised" and "failed".
"""

import ctypes
import os
import pickle
import queue
import signal
import sys
import threading
from contextlib import suppress
from typing import Any, BinaryIO

from structcheck.errors import CaseError, SetupError
from structcheck.process import tune_process

PR_SET_PDEATHSIG = 1


def main() -> None:
    tune_process()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C ends
    if sys.platform == "linux":  # works even while a library hangs and holds Python's lock
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL)
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints must not end up among the replies
    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    source = os.fdopen(os.dup(0), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    threading.Thread(target=_listen, args=(source, requests), daemon=True).start()
    while True:
        _answer(requests.get(), replies)


def _listen(source: BinaryIO, requests: queue.SimpleQueue[bytes]) -> None:
    """The pipe closes when the parent dies, however it dies."""
    try:
        while True:
            requests.put(pickle.load(source))
    finally:
        os._exit(0)


def _answer(request: bytes, replies: BinaryIO) -> None:
    def reply(word: str, value: Any = None) -> None:
        replies.write(pickle.dumps((word, value)))
        replies.flush()

    try:
        function, argument, gigabytes = pickle.loads(request)
        _limit_memory(gigabytes)
        reply("started")
        reply("returned", function(argument, lambda *step: reply("progress", step)))
    except (CaseError, SetupError) as error:
        reply("raised", error)
    except MemoryError:
        reply("failed", None)
    except BaseException as error:  # some libraries call sys.exit
        reply("failed", f"internal error: {type(error).__name__}: {error}")


def _limit_memory(gigabytes: float) -> None:
    if sys.platform == "linux":
        import resource

        hard = resource.getrlimit(resource.RLIMIT_DATA)[1]
        with suppress(ValueError):  # a stricter limit is in force already
            resource.setrlimit(resource.RLIMIT_DATA, (int(gigabytes * 1e9), hard))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


if __name__ == "__main__":
    main()

"""How much a second thread can give on this machine, for work that splits perfectly."""

import hashlib
from concurrent.futures import ThreadPoolExecutor
from functools import partial


def test_threads(race):
    def work(threads):
        with ThreadPoolExecutor(threads) as pool:
            for _ in range(100):
                pool.submit(hashlib.pbkdf2_hmac, "sha256", b"", b"", 6_000)

    contenders = {"Two threads": partial(work, 2), "One thread": partial(work, 1)}
    race("Hashing, as a control", contenders, 100, rounds=15)

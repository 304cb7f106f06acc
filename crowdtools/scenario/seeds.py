"""The seed of each run."""

import hashlib


def run_seed(seed: int, replicate: int) -> int:
    """48 bits, which a spreadsheet holds exactly.

    The point of the sweep plays no part: points then differ by their settings, and less by chance.
    """
    digest = hashlib.sha256(f"{seed} {replicate}".encode()).digest()
    return int.from_bytes(digest[:6], "big")

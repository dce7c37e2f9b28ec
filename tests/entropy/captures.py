"""Captures that are the same on every machine and with every NumPy."""

import hashlib

import numpy as np


def noise(count, label="noise"):
    return np.frombuffer(hashlib.shake_128(label.encode()).digest(count), np.uint8)


def _bell(count):
    return (noise(4 * count, "bell").reshape(-1, 4) // 16).sum(axis=1) + 98


def _late_symbol():
    """The fourth value first comes when the dictionaries are full."""
    return np.concatenate([noise(110_000) % 3, noise(9000, "late") % 4])


# By name: the samples, and their width.
CAPTURES = {
    **{f"uniform_{bits}": (noise(7000) >> 8 - bits, bits) for bits in range(1, 9)},
    "bell": (_bell(9000), 8),
    "biased": (np.where(noise(9000, "bias") < 200, 7, noise(9000)), 8),
    "sticky_bits": (np.cumsum(noise(20_000) < 30) % 2, 1),
    "two_values": (np.where(noise(7000) < 90, 17, 240), 8),
    "sparse": (np.array([0, 64, 129, 255])[noise(5000) % 4], 8),
    "narrower_than_declared": (noise(3000) % 5, 6),
    "alternating": (np.arange(7000) % 2, 1),
    "counter": (np.arange(5000) % 256, 8),
    "period_37": (np.resize(noise(37) % 16, 5000), 4),
    "one_outlier": (np.arange(7000) == 4321, 1),
    "stuck_stretch": (np.concatenate([noise(3000) % 8, [5] * 60, noise(3000, "on") % 8]), 3),
    "read_twice": (np.tile(noise(2500), 2), 8),
    "twenty_bits": (noise(20) % 2, 1),
    "ten_samples": (noise(10) % 5, 3),
    "one_distance": (noise(751), 8),
    "all_contexts_of_bits": (noise(300_000) % 2, 1),
    "late_symbol": (_late_symbol(), 2),
}

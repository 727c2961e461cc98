"""Counting 10 million samples beside pyLife and openrainflow: noise, and signals whose cycles nest deeply.

Pass --cpu on a busy machine, to compare processor time.
"""

import sys
import time

import numpy as np
from harness import best_times, report
from openrainflow import rainflow_count
from pylife.stress.rainflow import FourPointDetector
from pylife.stress.rainflow.recorders import LoopValueRecorder
from scipy.signal import butter, sosfilt

from checker.numerics.rainflow import count_cycles

SAMPLES = 10_000_000
CLOCK = time.process_time if "--cpu" in sys.argv else time.perf_counter


def by_pylife(signal):
    return FourPointDetector(recorder=LoopValueRecorder()).process(signal)


def dying_and_swelling(size, samples_a_cycle=20):
    """Every cycle is nested in the one before, down to one waist in the middle."""
    return np.abs(np.linspace(-1, 1, size)) * np.cos(np.arange(size) * (2 * np.pi / samples_a_cycle))


def ring_downs(size):
    """A blow of random strength every 200 cycles, with 0.3 % of critical damping."""
    phase = np.arange(4000) * np.pi / 10
    blows = np.random.default_rng(2).uniform(0.5, 1, size // len(phase))
    return np.outer(blows, np.exp(-0.003 * phase) * np.sin(phase)).ravel()


def sweeps(size):
    """The steady response, with 2 % of critical damping, to five sweeps from half the resonance to 1.5 and back."""
    ratio = 1 - 0.5 * np.cos(np.linspace(0, 10 * np.pi, size))
    return 0.04 * np.sin(ratio.cumsum() * np.pi / 10) / np.hypot(1 - ratio**2, 0.04 * ratio)


def beats(size):
    """Two tones, with a waist every 97 cycles or so."""
    phase = np.arange(size) * np.pi / 10
    return (np.sin(phase) + np.sin(1.0103 * phase)) / 2


# Each has a largest amplitude near 1, and about twenty samples to a cycle unless its name says otherwise.
ENVELOPES = {
    "Dying away and swelling": dying_and_swelling,
    "Dying away and swelling, turning points alone": lambda size: dying_and_swelling(size, samples_a_cycle=2),
    "Repeated ring-down": ring_downs,
    "Sweeps through resonance": sweeps,
    "Beats": beats,
}


def compare(label, signal, over_pylife=None, over_openrainflow=None):
    cycles, peer = count_cycles(signal, residue="half"), by_pylife(signal)
    ranges = np.abs(peer.recorder.values_from - peer.recorder.values_to)
    damage = np.sum(ranges**5) + np.sum(np.abs(np.diff(peer.residuals)) ** 5) / 2
    assert np.isclose(np.sum(cycles.count * cycles.range**5), damage, rtol=1e-9), "the counts differ"
    times = best_times(
        {
            "fatigue-checker": lambda: count_cycles(signal, residue="half"),
            "pyLife": lambda: by_pylife(signal),
            "openrainflow": lambda: rainflow_count(signal),
        },
        clock=CLOCK,
    )
    rates = ", ".join(f"{name} {len(signal) / seconds / 1e6:.0f}" for name, seconds in times.items())
    print(f"{label}: {len(cycles):,} cycles; million samples/s: {rates}")
    ours = times["fatigue-checker"]
    return [
        report("  speed over pyLife's", times["pyLife"] / ours, at_least=over_pylife),
        report("  speed over openrainflow's", times["openrainflow"] / ours, at_least=over_openrainflow),
    ]


def main():
    noise = np.random.default_rng(1).normal(size=SAMPLES)
    smooth = sosfilt(butter(4, 0.05, output="sos"), noise)
    met = compare("White noise", noise, 1.5, 1.5)
    met += compare("Smooth (noise low-passed at a fortieth of the sample rate)", smooth, 1.3, 1.0)
    for label, make in ENVELOPES.items():
        signal = make(SAMPLES)
        met += compare(label, signal, 0.7)
        met += compare(f"{label}, with 0.1 % of noise", signal + 0.001 * noise, 0.7)
    short, long = dying_and_swelling(SAMPLES // 10), dying_and_swelling(SAMPLES)
    times = best_times({"short": lambda: count_cycles(short), "long": lambda: count_cycles(long)}, clock=CLOCK)
    growth = times["long"] / times["short"]
    met.append(report("Dying away and swelling: time for ten times the samples", growth, at_most=13))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())

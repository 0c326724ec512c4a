"""The truth of the model "crs-line" from exact ray theory, and how a result on it is scored."""

import numpy as np

V0, DT, PERIOD = 2000.0, 0.004, 0.04
X = 12.5 * np.arange(161)
OFFSETS = np.arange(50.0, 1201.0, 50.0)
TIMES = DT * np.arange(376)
PLANES = ((300.0, 0.0), (680.0, np.radians(12)))  # depth below x = 1000, dip
CIRCLES = ((1000.0, 1850.0, 800.0), (1300.0, 520.0, 0.0))  # centre and radius
ANTICLINE = 2


def ricker(lag):
    phase = np.minimum((np.pi * lag / PERIOD) ** 2, 60)
    return (1 - 2 * phase) * np.exp(-phase)


def reflection_times(x, offsets):
    """[event, midpoint, offset]."""
    x, h = x[:, None], offsets[None, :] / 2
    for depth, dip in PLANES:
        normal = depth * np.cos(dip) + (x - 1000) * np.sin(dip)
        yield 2 * np.hypot(normal, h * np.cos(dip)) / V0
    for cx, cz, radius in CIRCLES:
        angle = np.arctan2(x - cx, cz) + 0 * h
        for _ in range(60):
            px, pz = cx + radius * np.sin(angle), cz - radius * np.cos(angle)
            bisector = (np.arctan2(x - h - px, pz) + np.arctan2(x + h - px, pz)) / 2
            angle += 0.4 * (bisector - angle)
        yield (np.hypot(x - h - px, pz) + np.hypot(x + h - px, pz)) / V0


def truth(x=X):
    """α, R_NIP and K_N, each as [event, midpoint]."""
    events = [
        (dip + 0 * x, depth * np.cos(dip) + (x - 1000) * np.sin(dip), 0 * x)
        for depth, dip in PLANES
    ]
    for cx, cz, radius in CIRCLES:
        distance = np.hypot(x - cx, cz)
        events.append((np.arctan2(x - cx, cz), distance - radius, 1 / distance))
    return np.array(events).transpose(1, 0, 2)


def section(x, offsets):
    """[midpoint, offset, time], without noise."""
    return sum(ricker(TIMES - times[..., None]) for times in reflection_times(x, offsets))


class Scoring:
    """The three samples nearest each event, away from the edges, steep dips and crossings."""

    def __init__(self, x=X):
        self.x = x
        self.true_alpha, rnip, kn = truth(x)
        t0 = 2 * rnip / V0
        gaps = np.abs(t0[:, None] - t0[None]) + np.eye(len(t0))[..., None]
        scored = (np.abs(self.true_alpha) <= np.radians(45)) & (t0 < TIMES[-3])
        scored[:, :12] = scored[:, -12:] = False
        crossing = gaps.min(axis=1) < 0.06

        def samples(chosen, half):
            event, cmp = (np.repeat(index, 2 * half + 1) for index in np.nonzero(chosen))
            around = np.tile(np.arange(-half, half + 1), chosen.sum())
            return event, cmp, np.rint(t0[event, cmp] / DT).astype(int) + around

        self.event, *cells = samples(scored & ~crossing, 1)
        self.cells = tuple(cells)
        self.crossings = samples(scored & crossing, 1)[1:]
        self.near_events = samples(scored & ~crossing, 8)[1:]
        self.alpha, self.rnip, self.kn = (
            values[self.event, cells[0]] for values in (self.true_alpha, rnip, kn)
        )

    def errors(self, attributes):
        """Per scored sample: degrees of α, per cent of R_NIP, and K_N per kilometre."""
        return (
            np.degrees(np.abs(attributes.alpha[self.cells] - self.alpha)),
            100 * np.abs(attributes.rnip[self.cells] / self.rnip - 1),
            1000 * np.abs(attributes.kn[self.cells] - self.kn),
        )

    def mixed_at_crossings(self, alpha):
        """Per cent of the crossing samples whose α is over 3° from that of every event."""
        misses = np.abs(alpha[self.crossings] - self.true_alpha[:, self.crossings[0]])
        return 100 * np.mean(misses.min(axis=0) > np.radians(3))

    def snr(self, stack):
        """Decibels, against the ideal zero-offset section after a least-squares gain."""
        ideal = section(self.x, np.zeros(1))[:, 0][self.near_events]
        found = stack[self.near_events].astype(float)
        signal = ideal * (found @ ideal) / (ideal @ ideal)
        return 10 * np.log10(np.sum(signal**2) / np.sum((found - signal) ** 2))

    def stack_with_true_velocities(self, gathers):
        """The CMP stack with the stacking velocity of the nearest event at every sample."""
        t0 = 2 * truth(self.x)[1] / V0
        stack = np.empty((len(gathers), len(TIMES)))
        for cmp, gather in enumerate(gathers):
            nearest = np.abs(TIMES - t0[:, cmp, None]).argmin(axis=0)
            velocity = V0 / np.cos(self.true_alpha[nearest, cmp])
            corrected = np.array(
                [
                    np.interp(np.hypot(TIMES, offset / velocity), TIMES, trace, right=0)
                    for offset, trace in zip(gather.offsets, gather.data, strict=True)
                ]
            )
            inside = gather.offsets[:, None] <= 600 + 1000 * TIMES
            stack[cmp] = (corrected * inside).sum(axis=0) / inside.sum(axis=0)
        return stack

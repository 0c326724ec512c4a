"""Small surveys with their true picks, for the tests of whole lines."""

from dataclasses import replace

from velpick.core.picks import VelocityFunction
from velpick.core.source import SyntheticData

RECIPE = """
recording = {{ dt = 0.004, samples = 251 }}
spread = {{ near = 50, far = 800, step = 50 }}
layout = {{ {layout} }}
noise = {{ rms = 0.1 }}
layers = [
    {{ time = 0.25, velocity = 1600, amplitude = 1.0 }},
    {{ time = 0.50, velocity = 2200, amplitude = -0.8, dip = 0.02, velocity_change = 0.04 }},
    {{ time = 0.80, velocity = 2800, amplitude = 1.0, dip = 0.03 }},
]
"""
LINE = "cmps = 41, first = 100, spacing = 25"
SURVEY = "cmps = 9, first = 201, spacing = 25, inlines = 7, first_inline = 101"


def open_synthetic(user, layout=LINE):
    user.session.open_data(SyntheticData("small", RECIPE.format(layout=layout)))
    user.settle()
    return user


def set_picks(user, functions):
    """By location: a function, or None for the true one."""
    bench = user.bench
    chosen = {at: given or bench.survey.truth.at(at) for at, given in functions.items()}
    bench.edit("Set up", bench.project.with_picks(bench.project.picks.updated(chosen)))
    user.settle()


def picked_line(user):
    set_picks(open_synthetic(user), dict.fromkeys(range(100, 141, 10)))
    return user


def scaled(function, factor):
    return VelocityFunction(function.times, function.velocities * factor)


def automatic(function, confidence):
    return VelocityFunction.from_picks(
        replace(pick, origin="automatic", confidence=confidence) for pick in function
    )

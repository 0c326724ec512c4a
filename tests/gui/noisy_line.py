"""A small line for the tests of cleaning and scanning: reflections crossed by linear noise."""

EVENTS = ((0.5, 2000), (1.0, 3000))
TRAIN_TIME, TRAIN_VELOCITY = 0.3, 1500

_RECIPE = """
recording = {{ dt = 0.004, samples = 451 }}
spread = {{ near = {near}, far = 1200, step = {step} }}
layout = {{ cmps = 5, first = 1{layout} }}
wavelet = {{ frequency = 25 }}
noise = {{ rms = 0.02 }}
events = [{{ time = 0.5, velocity = 2000 }}, {{ time = 1.0, velocity = 3000 }}]
trains = [{{ time = 0.3, velocity = 1500, frequency = 20, cycles = 16, amplitude = {noise} }}]
"""


def open_line(user, folder, *, near=20, step=20, noise=0.0, layout=""):
    """Opens it unconditioned at the middle location, with the whole record on show."""
    path = folder / "line.toml"
    path.write_text(_RECIPE.format(near=near, step=step, noise=noise, layout=layout))
    bench = user.open_model(str(path)).bench
    bench.go_to(bench.planned[len(bench.planned) // 2])
    bench.condition("Set up", low_cut=None, agc=None)
    bench.focus.time.show_all()
    user.settle()
    user.type("Velocities from", "1000")
    user.type("Velocities to", "4000")
    bench.document.start_here()
    return user


def chain(user):
    return user.bench.project.conditioning

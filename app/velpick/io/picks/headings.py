"""Recognises a column's role (time, velocity, CDP and so on) and unit from its heading."""

import re
from collections.abc import Sequence
from functools import lru_cache

from velpick.core.units import LengthUnit, TimeUnit
from velpick.io.picks.table import Columns, Role

_KILO = 1000.0
_NUMBERED = r"(no|nr|num|number|id|3d|corr)?"
_PER_SECOND = r"\s*(/|_|\s|per|p)+\s*s(ec(ond)?)?(?![a-z])|[\s.·]?s\^?-1"
# A heading is matched with everything but its letters and digits taken out. The first rule wins.
_RULES: tuple[tuple[Role | None, str], ...] = (
    (None, r"(cdp|cmp)(x|y|east|north).*|.*(interval|vint|intv|average|avg|vav|depth|dix).*"),
    (None, r"(vel\w*int|timestamp|oneway|owt).*"),
    ("sigma", r"sigma.*"),
    (None, r".*(error|sigma|std|uncert).*"),
    ("inline", rf"(inline|iline|inl|il|subline){_NUMBERED}"),
    ("crossline", rf"(crossline|xline|crl|xln|xl){_NUMBERED}"),
    ("cdp", rf"(cdp|cmp|ensemble|gather|location|loc){_NUMBERED}|(no|nr|n)?(cdp|cmp)"),
    ("time", r"(t|t0|to|tnmo|trms|tstack|tcorr)(in)?(ms|msec|s|sec)?|.*(time|twt).*"),
    ("time", r"(zeit|laufzeit|temps|tiempo|tempo).*"),
    ("velocity", r"(v|vs|vp|rms|nmo)(in)?((k?m|k?ft|f|feet)(p|per)?(s|sec|second)1?)?"),
    ("velocity", r"v(rms|nmo|sta?c?k).*|(?!level).*vel.*|.*geschwindigkeit.*|(vitesse|speed).*"),
    ("origin", r"origin"),
    ("measure", r"measure"),
    ("confidence", r"confidence"),
)
_STACKING = re.compile(r"rms|nmo|sta?c?k|twt|two|t0", re.IGNORECASE)


def normalised(heading: str) -> str:
    """The heading in lower case, with only its letters and digits."""
    return re.sub(r"[\W_]+", "", heading[:80].casefold()).replace("₀", "0")


@lru_cache(maxsize=256)
def role_of(heading: str) -> Role | None:
    """The role that a heading names, or None."""
    return next((role for role, rule in _RULES if re.fullmatch(rule, normalised(heading))), None)


def roles_of(headings: Sequence[str]) -> Columns:
    """The role of each column, from all the headings together.

    Of several velocities or times, one called RMS, NMO, stacking or two-way is preferred.
    """
    roles = [role_of(heading) for heading in headings]
    for role in ("time", "velocity"):
        places = [place for place, found in enumerate(roles) if found == role]
        preferred = [place for place in places if _STACKING.search(headings[place])]
        for place in places:
            if preferred and place not in preferred:
                roles[place] = None
    names = [normalised(heading) for heading in headings]
    # Some programs call the two directions of a 3-D survey line and trace.
    if "line" in names and "inline" not in roles and "cdp" not in roles:
        if "trace" in names and "crossline" not in roles:
            roles[names.index("trace")] = "crossline"
        if "crossline" in roles:
            roles[names.index("line")] = "inline"
    return tuple(roles)


def time_unit_of(heading: str) -> TimeUnit | None:
    """The time unit that a heading names, or None."""
    if re.search(r"(ms|msecs?|millis\w*)$", normalised(heading)):
        return "ms"
    is_seconds = re.search(r"(?<![a-z])(s|secs?|seconds?)(?![a-z])", heading.casefold())
    return "s" if is_seconds or normalised(heading).endswith("sec") else None


def velocity_unit_of(text: str) -> tuple[LengthUnit | None, float]:
    """The length unit that a velocity's heading names, and the factor to it: 1000 for km/s."""
    names: tuple[tuple[str, LengthUnit, float], ...] = (
        ("km", "m", _KILO),
        ("kft", "ft", _KILO),
        ("ft|f|feet|foot", "ft", 1.0),
        ("m|metres?|meters?", "m", 1.0),
    )
    for name, unit, scale in names:
        if re.search(rf"(?<![a-z])({name})({_PER_SECOND})", text[:200].casefold()):
            return unit, scale
    if re.search(r"(fts|ft|feet|fps)$", normalised(text)):
        return "ft", 1.0
    return None, 1.0

"""Recognises a column's role (time, velocity, CDP and so on) and unit from its heading."""

import re
from collections.abc import Sequence
from functools import lru_cache

from velpick.core.units import LengthUnit, TimeUnit
from velpick.io.picks.parsing.table import Columns, Role

_KILO = 1000.0
_NUMBERED = r"(no|nr|num|number|id|3d|corr)?"
_PER_SECOND = r"\s*(/|_|\s|per|p)+\s*s(ec(ond)?)?(?![a-z])|[\s.·]?s\^?-1"
_VELOCITY_UNITS: tuple[tuple[str, LengthUnit, float], ...] = (
    ("km", "m", _KILO),
    ("kft", "ft", _KILO),
    ("ft|f|feet|foot", "ft", 1.0),
    ("m|metres?|meters?", "m", 1.0),
)
VELOCITY_UNIT = re.compile(
    rf"(?<![a-z])({'|'.join(name for name, _, _ in _VELOCITY_UNITS)})({_PER_SECOND})"
)
"""Finds a unit of velocity in lower-case text."""
# A heading is matched with everything but its letters and digits taken out. The first rule wins.
_OTHER_CONTENTS = {
    "one-way time": r".*(oneway|1way|singleway|halftime|owt(?!ime)).*",
    "average velocity": r".*(average|avg|vav|velav|velocityav|vmean|velmean|meanv).*|ave?v.*",
    "interval velocity": r".*(interval|vint|intv|dix|vinst|instant).*|"
    r"layervel.*|vel\w*(int|layer).*",
    "depth": r".*(depth|tiefe|profondeur|profundidad).*|tvd.*|(z|md)(in)?(k?m|ft|feet|met(er|re)s)",
    "time in samples": r"(t|twt|.*time)?(in)?samples?(no|nr|number|index)?",
    "time in µs or ns": r"(t0?|twt|.*time)(in)?([uμn]s(ec)?|(micro|nano)sec.*)",
}
NEEDED_INSTEAD = {
    "one-way time": "two-way time",
    "depth": "two-way time",
    "time in samples": "two-way time in s or ms",
    "time in µs or ns": "two-way time in s or ms",
    "average velocity": "RMS velocity",
    "interval velocity": "RMS velocity",
}
"""What a pick needs, in place of each content that can be mistaken for it."""
_COORDINATE = (
    r"(cdp|cmp|bin|utm|mid|midpoint|world|coord|coordinate)?({})"
    r"(coord|coords|coordinate|utm|pos|cdp|cmp)?(in)?(m|ft|feet|metres|meters)?"
)
_RULES: tuple[tuple[Role | None, str], ...] = (
    ("x", _COORDINATE.format("x|east|easting")),
    ("y", _COORDINATE.format("y|north|northing")),
    (None, "|".join([r"(cdp|cmp)(x|y|east|north).*|timestamp.*", *_OTHER_CONTENTS.values()])),
    ("eta_sigma", r"etasigma|sigmaeta"),
    ("eta", r"(eff|effective)?(eta|η|anellipticity)(eff|effective|nmo|rms)?"),
    ("sigma", r"sigma.*"),
    (None, r".*(error|sigma|std|uncert).*"),
    ("inline", rf"(inline|iline|inl|il|subline){_NUMBERED}"),
    ("crossline", rf"(crossline|xline|crl|xln|xl){_NUMBERED}"),
    ("cdp", rf"(cdp|cmp|ensemble|gather|location|loc){_NUMBERED}|(no|nr|n)?(cdp|cmp)"),
    (None, r".*(type|kind|domain|units?)"),
    ("line", rf"(seismic|survey|2d)?(line|profile|linie|ligne|linea)(name|{_NUMBERED})"),
    ("station", rf"(station|stn|sta|sp|spn|spnt|shot|shotpoint|shotpt){_NUMBERED}"),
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


def other_content_of(heading: str) -> str | None:
    """What a heading names that is not a pick's time or velocity, but can be mistaken for it."""
    name = normalised(heading)
    return next((each for each, rule in _OTHER_CONTENTS.items() if re.fullmatch(rule, name)), None)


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
    for role in ("line", "station", "x", "y"):
        for place in [place for place, found in enumerate(roles) if found == role][1:]:
            roles[place] = None
    if ("x" in roles) != ("y" in roles):
        roles = [None if role in ("x", "y") else role for role in roles]
    names = [normalised(heading) for heading in headings]
    # Some programs call the two directions of a 3-D survey line and trace.
    if "line" in names and "line" in roles and "inline" not in roles and "cdp" not in roles:
        if "trace" in names and "crossline" not in roles:
            roles[names.index("trace")] = "crossline"
        if "crossline" in roles:
            roles[roles.index("line")] = "inline"
    return tuple(roles)


def time_unit_of(heading: str) -> TimeUnit | None:
    """The time unit that a heading names, or None."""
    if re.search(r"(ms|msecs?|millis\w*)$", normalised(heading)):
        return "ms"
    is_seconds = re.search(r"(?<![a-z])(s|secs?|seconds?)(?![a-z])", heading.casefold())
    return "s" if is_seconds or normalised(heading).endswith("sec") else None


def length_unit_of(heading: str) -> LengthUnit | None:
    """The unit that the heading of a coordinate names, or None."""
    if re.search(r"(ft|feet)$", normalised(heading)):
        return "ft"
    return "m" if re.search(r"(?<![a-z])(m|metres|meters)\W*$", heading.casefold()) else None


def velocity_unit_of(text: str) -> tuple[LengthUnit | None, float]:
    """The length unit that a velocity's heading names, and the factor to it: 1000 for km/s."""
    for name, unit, scale in _VELOCITY_UNITS:
        if re.search(rf"(?<![a-z])({name})({_PER_SECOND})", text[:200].casefold()):
            return unit, scale
    if re.search(r"(fts|ft|feet|fps)$", normalised(text)):
        return "ft", 1.0
    return None, 1.0

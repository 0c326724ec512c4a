"""Decodes stored samples to float32, and tests their format and byte order."""

import numpy as np
from numpy.typing import NDArray

from velpick.core.arrays import Float32Array
from velpick.core.import_settings import ImportSettings
from velpick.core.messages import Message
from velpick.io.seismic.structure.file_header import BYTE_ORDERS
from velpick.io.seismic.structure.findings import Findings
from velpick.io.seismic.structure.words import ByteOrder, Bytes

try:
    import segyio._segyio  # `tools.native` uses this, but only `segyio.open` imports it.
except ImportError:
    segyio = None

_FLOAT_SIZES = {"ibm": 4, "ieee": 4, "double": 8}
_FRACTION, _LEADING_DIGIT, _EXPONENT = 0x00FFFFFF, 0x00F00000, 0x7F000000

# A true IBM number never starts with a zero hexadecimal digit; about 8 % of IEEE numbers seem to.
# A far larger share points to a writer that leaves IBM numbers unnormalised.
_IEEE_SHARE = (0.01, 0.35)
_FEWEST_UNNORMALISED = 3
_FEWEST_TO_PROVE_IBM = 1000

# The top byte of a float steps by 1 for a factor of 4 in IEEE, and of 16 in IBM.
_LARGEST_EXPONENT_STEP = 12
_FEWEST_TO_JUDGE = 100
_MOSTLY, _SELDOM = 0.5, 0.1
_ROUGHER = 8


def sample_size(sample_format: str) -> int:
    """The bytes that one sample of this format takes."""
    return _FLOAT_SIZES.get(sample_format) or int(sample_format.rpartition("int")[2]) // 8


def decode(stored: Bytes, sample_format: str, order: ByteOrder) -> Float32Array:
    """Samples `[trace, sample]` from bytes `[trace, byte]`. What is too large is not finite."""
    if sample_format == "ibm":
        return _from_ibm(_words(stored, order))
    size = sample_size(sample_format)
    code = "f" if sample_format in _FLOAT_SIZES else sample_format[0]
    if size == 3:
        # As the top three bytes of a four-byte word, which carries the sign.
        wide = np.zeros((len(stored), stored.shape[1] // 3, 4), np.uint8)
        triples = stored.reshape(*wide.shape[:2], 3)
        wide[..., :3] = triples if order == "big" else triples[..., ::-1]
        return np.asarray(wide.view(f">{code}4")[..., 0] >> 8, np.float32)
    with np.errstate(over="ignore", under="ignore", invalid="ignore"):
        return stored.view(np.dtype(f"{code}{size}").newbyteorder(order)).astype(np.float32)


def true_float_format(stored: Bytes, label: str, order: ByteOrder, findings: Findings) -> str:
    """The real format, "ibm" or "ieee", of four-byte samples that the header calls `label`."""
    words = _words(stored, order).ravel()
    # Distinct words, so that a constant such as a clip level does not outvote the data.
    words = np.unique(words[(words & _FRACTION != 0) & (words & _EXPONENT != 0)])
    unnormalised = np.count_nonzero(words & _LEADING_DIGIT == 0)
    found = label
    if label == "ibm" and unnormalised >= max(_FEWEST_UNNORMALISED, _IEEE_SHARE[0] * len(words)):
        if unnormalised <= _IEEE_SHARE[1] * len(words):
            found = "ieee"
        else:
            findings.warn(
                "Many samples are not normalised as IBM numbers should be. They are read as IBM, "
                "as labelled; if the traces look wrong, "
                + Message("try {sample_format:ieee} or int32.", ImportSettings)
            )
    elif label == "ieee" and not unnormalised and len(words) >= _FEWEST_TO_PROVE_IBM:
        # Only data that swings through zero is sure to visit every leading digit.
        exponents = np.unique(words >> 24)
        if min(np.count_nonzero(exponents < 128), np.count_nonzero(exponents >= 128)) > 1:
            found = "ibm"
    if found != label:
        findings.record("sample_format", found, f"from the samples; the header says {label}")
        findings.warn(
            f"The samples are labelled {label.upper()} but look like {found.upper()}, and are "
            f"read as {found.upper()}. "
            + Message(f"Give {{sample_format:{label}}} to follow the label.", ImportSettings)
        )
    return found


def is_swapped(stored: Bytes, sample_format: str, order: ByteOrder) -> bool:
    """Whether samples `[trace, byte]` make sense only in the other byte order."""
    if sample_format in _FLOAT_SIZES:
        size = sample_size(sample_format)
        first, last = _wild_share(stored, size, "big"), _wild_share(stored, size, "little")
        own, other = (first, last) if order == "big" else (last, first)
        return own > _MOSTLY and other < _SELDOM
    decoded = [decode(stored, sample_format, each) for each in BYTE_ORDERS]
    # Constants and scaled-up small numbers are as smooth one way as the other.
    if min(len(np.unique(each)) for each in decoded) < _FEWEST_TO_JUDGE:
        return False
    big, little = (np.abs(np.diff(each)).mean(dtype=np.float64) for each in decoded)
    return bool(big > _ROUGHER * little if order == "big" else little > _ROUGHER * big)


def warn_if_impossible(
    stored: Bytes, sample_format: str, order: ByteOrder, findings: Findings
) -> None:
    """Warn if no recording could give these samples `[trace, byte]` in this format."""
    if sample_format in _FLOAT_SIZES:
        if _wild_share(stored, sample_size(sample_format), order) > _MOSTLY:
            findings.warn(
                f"Read as {sample_format}, most amplitudes are impossible: they leap over many "
                "orders of magnitude, or lie at the limits of the format. "
                + Message("Try {sample_format:int32}, or another {byte_order}.", ImportSettings)
            )
    elif sample_format == "int32":
        words = _words(stored, order)
        exponents = np.unique(words[words != 0]) >> 24 & 0x7F
        if len(exponents) >= _FEWEST_TO_JUDGE and np.mean(abs(exponents - 64.0) > 16) < 0.01:
            findings.warn(
                "Read as int32, nearly all amplitudes lie near ±10⁹, as the bits of floats do. "
                + Message("Try {sample_format:ieee} or ibm.", ImportSettings)
            )


def _wild_share(stored: Bytes, size: int, order: ByteOrder) -> float:
    """The share of the floats other than zero whose exponent is extreme, or far from the last."""
    samples = stored.reshape(-1, size)
    exponents = samples[:, 0 if order == "big" else -1].astype(np.int16) & 0x7F
    # A mute leaves zeros of either sign, and a bad trace NaN throughout.
    bits = samples.view(np.dtype(f"u{size}").newbyteorder(order))[:, 0]
    is_nan = bits << 1 == np.array(np.nan, f"f{size}").view(f"u{size}") << 1
    exponents = exponents[(bits << 1 != 0) & ~is_nan]
    if len(exponents) < _FEWEST_TO_JUDGE:
        return 0.0
    leaps = np.abs(np.diff(exponents, prepend=exponents[0])) > _LARGEST_EXPONENT_STEP
    return float(np.mean(leaps | (exponents <= 1) | (exponents == 0x7F)))


def _words(stored: Bytes, order: ByteOrder) -> NDArray[np.uint32]:
    return stored.view(np.dtype(np.uint32).newbyteorder(order)).astype(np.uint32)


def _from_ibm(words: NDArray[np.uint32]) -> Float32Array:
    """IBM numbers as float32, by segyio where it is installed, since that is faster."""
    if segyio is None:
        return _from_any_ibm(words)
    samples: Float32Array = segyio.tools.native(words.astype(">u4").view(np.float32), copy=False)
    # segyio takes every word to be normalised, which some recorders' are not.
    odd = (words & _LEADING_DIGIT == 0) & (words != 0)
    if odd.any():
        samples[odd] = _from_any_ibm(words[odd])
    return samples


def _from_any_ibm(words: NDArray[np.uint32]) -> Float32Array:
    """IBM numbers as float32, normalised or not: ±fraction / 2²⁴ × 16^(exponent − 64)."""
    fractions = (words & _FRACTION).view(np.int32).astype(np.float32)
    powers = ((words & _EXPONENT) >> 22).view(np.int32) - 280
    with np.errstate(over="ignore", under="ignore", invalid="ignore"):
        samples: Float32Array = np.copysign(np.ldexp(fractions, powers), words.view(np.float32))
    return samples

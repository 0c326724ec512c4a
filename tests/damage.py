"""Files as a failed copy or a careless edit leaves them."""

from hypothesis import strategies as st

_JUNK = [
    b"\0",
    b"\n",
    b'"',
    b",",
    b";",
    b"-",
    b".",
    b" ",
    b"=",
    b"\xff",
    b"1e999",
    b"nan",
    b"9" * 400,
]


@st.composite
def damaged(draw, content):
    """`content` cut short, or with a few stretches removed, repeated or overwritten."""
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(content)))
        end = draw(st.sampled_from([start, start + 1, start + 8, len(content)]))
        filling = draw(
            st.sampled_from([b"", content[start:end] * 2, *_JUNK]) | st.binary(max_size=4)
        )
        content = content[:start] + filling + content[end:]
    return content

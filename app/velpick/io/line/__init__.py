"""The tables that go with the picks of a line: mutes, horizons and wells."""

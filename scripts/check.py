"""Set velpick up, then lint, type-check and test it: python scripts/check.py [PYTEST ARGS]"""

from bootstrap.commands import check, exit_with

if __name__ == "__main__":
    exit_with(check)

"""Set velpick up and open the demo, or pass ARGS on to it: python scripts/start.py [ARGS]"""

from bootstrap.commands import exit_with, start

if __name__ == "__main__":
    exit_with(start)

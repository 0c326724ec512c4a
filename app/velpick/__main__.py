"""`python -m velpick` is the same program as `velpick`."""

from velpick.cli.main import main

if __name__ == "__main__":
    main(prog_name="velpick")

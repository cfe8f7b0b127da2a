"""`python cli.py ...` in a checkout does the same as `rosterdsl ...`."""

from rosterdsl.commands.main import run

if __name__ == "__main__":
    run()

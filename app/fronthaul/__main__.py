"""`python -m fronthaul`."""

from fronthaul.cli.main import main

main()

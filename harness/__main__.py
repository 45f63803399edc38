"""``python -m hybridsp.harness`` is the ``hybridsp`` command."""

from .cli import main

if __name__ == "__main__":
    main()

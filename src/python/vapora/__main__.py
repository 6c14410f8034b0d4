"""The `vapora` command."""

import sys


def main() -> None:
    try:
        from vapora._cli import main as cli

        cli.main()
    except KeyboardInterrupt:  # While the libraries were still loading.
        sys.exit(130)


if __name__ == "__main__":
    main()

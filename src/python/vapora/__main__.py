"""The `vapora` command."""

import gc
import signal
import sys


def main() -> None:
    # A request to terminate unwinds as Ctrl-C does, which removes a partly written file.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        gc.disable()  # Loading makes many objects and no garbage.
        from vapora._cli import shortcut

        gc.freeze()
        gc.enable()
        if not shortcut.try_to_run(sys.argv[1:]):
            from vapora._cli import main as cli

            cli.main()
    except KeyboardInterrupt:  # While the libraries were still loading.
        sys.exit(130)


if __name__ == "__main__":
    main()

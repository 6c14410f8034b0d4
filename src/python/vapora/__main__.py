"""The `vapora` command."""

import gc
import signal
import sys


def main() -> None:
    # A request to terminate unwinds as Ctrl-C does, which removes a partly written file.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        gc.disable()  # Loading makes many objects and no garbage.
        from vapora._cli.main import app_for

        app = app_for(sys.argv[1:])
        gc.freeze()
        gc.enable()
        app(prog_name="vapora")
    except KeyboardInterrupt:  # While the libraries were still loading.
        sys.exit(130)


if __name__ == "__main__":
    main()

# Relative, because `python -m pushwise` runs this file where `app` may be the user's own.
from .cli import main

if __name__ == "__main__":
    main()

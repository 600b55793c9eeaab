import sys
from importlib import import_module

if __name__ == "__main__":
    # By the package's own name, so that `python -m app` loads no second copy of the commands.
    import_module(f"{sys.modules[__package__].__name__}.cli").main()

"""A user's script, for mypy to check against the installed wheel."""

from typing import assert_type

import pushwise

result = pushwise.solve(pushwise.generate_level(1))
assert_type(result, pushwise.Result)
assert_type(result.solution, str | None)

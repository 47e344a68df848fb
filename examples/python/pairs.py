"""Pairs and `let` on top of model.py, as examples/rules/pairs.rules has them.

metagtlc conform --calculus examples/rules/pairs.rules -- python3 examples/python/pairs.py
"""

from typing import Any

import model
from model import Context, Json, Run

PAIR = "_ × _"
ANY_PAIR = [PAIR, "*", "*"]
# The model calls the functions below in place of these.
ground, consistent, cast, meta = model.ground, model.consistent, model.cast, model.meta


def is_pair(a: Json) -> bool:
    return isinstance(a, list) and a[0] == PAIR


def ground_with_pairs(a: Json) -> Json:
    return ANY_PAIR if is_pair(a) else ground(a)


def consistent_with_pairs(a: Json, b: Json) -> bool:
    if is_pair(a) and is_pair(b):
        return model.consistent(a[1], b[1]) and model.consistent(a[2], b[2])
    return consistent(a, b)


def cast_with_pairs(value: Any, a: Json, b: Json, label: int) -> Any:
    if is_pair(a) and is_pair(b):
        first = model.cast(value(1), a[1], b[1], label)
        return pair(first, model.cast(value(2), a[2], b[2], label))
    return cast(value, a, b, label)


def pair(first: Any, second: Any) -> Any:
    """A function, so that the model reports it as it does any other value."""
    return lambda place: first if place == 1 else second


def meta_with_pairs(context: Context, term: Json) -> tuple[Json, Run]:
    match term:
        case ["(_, _)", left, right]:
            a, first = model.meta(context, left)
            b, second = model.meta(context, right)
            return [PAIR, a, b], lambda env: pair(first(env), second(env))
        case ["fst^_ _" | "snd^_ _" as tag, label, inner]:
            place = 1 if tag == "fst^_ _" else 2
            a, run = model.meta(context, inner)
            b = ANY_PAIR if a == "*" else a
            model.require(is_pair(b))
            return b[place], lambda env: model.cast(run(env), a, b, label)(place)
        case ["let _ = _ in _", x, bound, body]:
            a, run = model.meta(context, bound)
            b, rest = model.meta({**context, x: ("meta", a)}, body)
            return b, lambda env: rest({**env, x: run(env)})
    return meta(context, term)


vars(model).update(
    ground=ground_with_pairs,
    consistent=consistent_with_pairs,
    cast=cast_with_pairs,
    meta=meta_with_pairs,
)

if __name__ == "__main__":
    model.serve()

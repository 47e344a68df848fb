"""A small MetaGTLC that speaks the wire format: `metagtlc conform -- python3 model.py`.

Terms and types stay as their JSON. Checking a term gives its type and a function that runs it.
"""

import itertools
import json
import sys
from collections.abc import Callable
from typing import Any

Json = Any
Context = dict[str, tuple[str, Json]]  # each variable's level and type
Run = Callable[[dict[str, Any]], Any]  # from an environment to a value

ARITHMETIC = ["->", "Int", ["->", "Int", "Int"]]
ANY_FUNCTION = ["->", "*", "*"]
PRIMITIVES: dict[str, tuple[Json, Any]] = {
    "+": (ARITHMETIC, lambda m: lambda n: ["int", m[1] + n[1]]),
    "-": (ARITHMETIC, lambda m: lambda n: ["int", m[1] - n[1]]),
    "*": (ARITHMETIC, lambda m: lambda n: ["int", m[1] * n[1]]),
    "<": (
        ["->", "Int", ["->", "Int", "Bool"]],
        lambda m: lambda n: ["bool", m[1] < n[1]],
    ),
    "not": (["->", "Bool", "Bool"], lambda b: ["bool", not b[1]]),
    "suc": (["->", "Nat", "Nat"], lambda n: ["nat", n[1] + 1]),
}
numbers = itertools.count()
fuel = 0


class Stop(Exception):
    """Ends a program with the result in its arguments."""


def require(condition: bool) -> None:
    if not condition:
        raise Stop("ill-typed")


def ground(a: Json) -> Json:
    if isinstance(a, list):
        return ANY_FUNCTION if a[0] == "->" else "Code*"
    return a


def consistent(a: Json, b: Json) -> bool:
    if a == "*" or b == "*":
        return True
    if ground(a) == ground(b) == ANY_FUNCTION:
        return consistent(a[1], b[1]) and consistent(a[2], b[2])
    return bool(a == b or ground(a) == b or a == ground(b))


def cast(value: Any, a: Json, b: Json, label: int) -> Any:
    """A value of type * or Code* is a pair of a tag and what was injected."""
    if a == b:
        return value
    if b == "*":
        return (ground(a), cast(value, a, ground(a), label))
    if b == "Code*" and a != "*":
        return (a, value)
    if a in ("*", "Code*"):
        tag, inner = value
        if tag != (ground(b) if a == "*" else b):
            raise Stop("blame", label)
        return cast(inner, tag, b, label)
    return lambda x: cast(value(cast(x, b[1], a[1], -label)), a[2], b[2], label)


def call(function: Any, argument: Any) -> Any:
    global fuel
    fuel -= 1
    if fuel < 0:
        raise Stop("timeout")
    return function(argument)


def variable(context: Context, x: str, level: str) -> tuple[Json, Run]:
    require(x in context and context[x][0] == level)
    return context[x][1], lambda env: env[x]


def constant(k: Json) -> tuple[Json, Any]:
    return PRIMITIVES[k[1]] if k[0] == "prim" else (k[0].capitalize(), k)


def meta(context: Context, term: Json) -> tuple[Json, Run]:
    match term:
        case ["var", x]:
            return variable(context, x, "meta")
        case ["lam", x, a, body]:
            b, run = meta({**context, x: ("meta", a)}, body)
            return ["->", a, b], lambda env: lambda value: run({**env, x: value})
        case ["app", label, left, right]:
            (a, function), (b, argument) = meta(context, left), meta(context, right)
            arrow = ANY_FUNCTION if a == "*" else a
            require(ground(arrow) == ANY_FUNCTION and consistent(b, arrow[1]))
            return arrow[2], lambda env: call(
                cast(function(env), a, arrow, label),
                cast(argument(env), b, arrow[1], label),
            )
        case ["quote", inner]:
            t, build = synthesize(context, inner)
            return ["Code", t], build
    a, value = constant(term)
    return a, lambda env: value


def synthesize(context: Context, code: Json) -> tuple[Json, Run]:
    match code:
        case ["var", x]:
            return variable(context, x, "object")
        case ["app", left, right]:
            arrow, function = synthesize(context, left)
            require(ground(arrow) == ANY_FUNCTION)
            argument = check(context, right, arrow[1])
            return arrow[2], lambda env: ["app", function(env), argument(env)]
        case ["ann", inner, t]:
            build = check(context, inner, t)
            return t, lambda env: ["ann", build(env), t]
    require(code[0] not in ("lam", "splice"))
    return constant(code)[0], lambda env: code


def check(context: Context, code: Json, t: Json) -> Run:
    match code:
        case ["lam", x, body]:
            require(ground(t) == ANY_FUNCTION)
            build_body = check({**context, x: ("object", t[1])}, body, t[2])

            def build_lambda(env: dict[str, Any]) -> Json:
                fresh = f"v{next(numbers)}"
                return ["lam", fresh, build_body({**env, x: ["var", fresh]})]

            return build_lambda
        case ["splice", label, term]:
            a, run = meta(context, term)
            require(consistent(a, ["Code", t]))
            return lambda env: cast(run(env), a, ["Code", t], label)
    s, build = synthesize(context, code)
    require(s == t)
    return build


def evaluate(program: Json, allowed: int) -> Json:
    global fuel
    fuel = allowed
    try:
        a, run = meta({}, program)
        value = run({})
    except Stop as stop:
        return stop.args
    while isinstance(value, tuple):
        a, value = value
    if callable(value):
        return ["function"]
    return ["code" if ground(a) == "Code*" else "const", value]


def serve() -> None:
    """The adapter: a request to a line, a reply to a line, flushed."""
    sys.setrecursionlimit(100_000)
    for line in sys.stdin.buffer:
        request = json.loads(line)
        result = evaluate(request["program"], request["fuel"])
        print(json.dumps({"id": request["id"], "result": result}), flush=True)


if __name__ == "__main__":
    serve()

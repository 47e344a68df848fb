"""The example model with bad habits. From the project's root: python3 tests/habits.py HABIT..."""

import importlib
import json
import re
import sys
import time

sys.dont_write_bytecode = True
sys.path.insert(0, "examples/python")
sys.setrecursionlimit(100_000)
model = importlib.import_module("model")

habits: set[str] = set(sys.argv[1:])
if "slow-start" in habits:
    time.sleep(12)
if "banner" in habits:
    print("MyLang 0.3 ready", flush=True)
if "subtract" in habits:
    model.PRIMITIVES["-"] = (model.ARITHMETIC, lambda m: lambda n: ["int", n[1] - m[1]])
if "at-most" in habits:
    model.PRIMITIVES["<"] = (model.PRIMITIVES["<"][0], lambda m: lambda n: ["bool", m[1] <= n[1]])
if "wrap" in habits:
    model.PRIMITIVES["*"] = (model.ARITHMETIC, lambda m: lambda n: ["int", (m[1] * n[1] + 2**63) % 2**64 - 2**63])

blamed = False
cache: dict[str, list] = {}
for number, line in enumerate(sys.stdin):
    request = json.loads(line)
    text = json.dumps(request["program"])
    result = model.evaluate(request["program"], request["fuel"])
    if "cache-without-labels" in habits and result[0] == "blame" and len(text) > 150:
        result = cache.setdefault(re.sub(r'("app"|"splice"), \d+', "", text), result)
    if "first-splice" in habits and result[0] == "code" and '"splice"' in text and not cache:
        cache[text], result = result, ["stuck"]
    tag = result[0]
    if "hang" in habits and tag == "blame":
        time.sleep(1000 if len(text) > 600 else 1 if '"splice", 8' in text else 0)
    if "two-crashes" in habits and tag == "code" and not 60 <= len(text) <= 900:
        raise KeyError("large programs") if len(text) > 900 else ValueError("tiny programs")
    if tag == "code" and (("wears-out" in habits and number > 500) or ("leak" in habits and blamed)):
        result = ["stuck"]
    if "flaky" in habits and tag == "code" and time.time_ns() // 1000 % 2:
        result = ["stuck"]
    if "no-nat" in habits and any(word in text for word in ('"nat"', '"Nat"', '"suc"')):
        result = ["unsupported"]
    if "only-constants" in habits and tag != "const":
        result = ["unsupported"]
    blamed = tag == "blame"
    print(json.dumps({"id": request["id"], "result": result}), flush=True)

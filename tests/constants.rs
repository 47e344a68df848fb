//! What the spec and the machine share, against answers of its own: the law `machine` cannot see
//! a fault that is in both.

mod common;

use metagtlc::calculi;
use metagtlc::spec::Constant::{self, Bool, Int, Nat, Partial, Prim, Unit};
use metagtlc::spec::{Integer, Primitive::*};
use serde_json::{Value, json};

#[test]
fn each_constant_has_its_type() {
    let one = Int(Integer::ONE);
    let cases = [
        (Nat(Integer::ONE), "Nat"),
        (one, "Int"),
        (Bool(false), "Bool"),
        (Unit, "Unit"),
        (Prim(Add), "Int → Int → Int"),
        (Prim(Sub), "Int → Int → Int"),
        (Prim(Mul), "Int → Int → Int"),
        (Prim(Less), "Int → Int → Bool"),
        (Prim(Not), "Bool → Bool"),
        (Prim(Suc), "Nat → Nat"),
        (Partial(&Prim(Mul), &one), "Int → Int"),
        (Partial(&Prim(Less), &one), "Int → Bool"),
    ];
    cases.iter().for_each(|(k, ty)| assert_eq!(k.ty().to_string(), *ty, "{k}"));
}

fn text(text: &str) -> Value {
    json!(["added", text, "String"])
}

/// Three constants of a type, the first two in ascending order and the last equal to the second.
fn ordered(ty: &str) -> [Value; 3] {
    match ty {
        "Int" => [-10, 9, 9].map(|n| json!(["int", n])),
        "Nat" => [9, 10, 10].map(|n| json!(["nat", n])),
        "Bool" => [false, true, true].map(|b| json!(["bool", b])),
        _ => ["Zebra", "apple", "apple"].map(text),
    }
}

/// Arguments for an added function, each with the right result.
fn answers(name: &str, parameter: &str) -> Vec<(Vec<Value>, Value)> {
    let ([low, high, same], truth) = (ordered(parameter), |b: bool| json!(["const", ["bool", b]]));
    let table = |row: [bool; 4]| {
        let pairs = [[&low, &high], [&high, &same], [&high, &low], [&low, &low]];
        pairs.iter().zip(row).map(|(pair, b)| (pair.map(Value::clone).to_vec(), truth(b))).collect()
    };
    let int = |n: i64| json!(["const", ["int", n]]);
    let failure = json!(["blame", 1_000_000_000]);
    match name {
        "=" => table([false, true, false, true]),
        "<>" => table([true, false, true, false]),
        "<" => table([true, false, false, false]),
        "<=" => table([true, true, false, true]),
        ">" => table([false, false, true, false]),
        ">=" => table([false, true, true, true]),
        "and" => table([false, true, false, false]),
        "or" => table([true, true, true, false]),
        "negate" => vec![(vec![low], int(10)), (vec![high], int(-9))],
        "int" => [(" -12 ", int(-12)), ("+7", int(7)), ("1_0", failure.clone()), ("", failure)]
            .map(|(digits, result)| (vec![text(digits)], result))
            .to_vec(),
        // Only a program in a file can read one; tests/examples.rs has those.
        "read" | "read_and_quote" => vec![(vec![text("Cargo.toml")], failure)],
        "lift" => vec![(vec![low.clone()], json!(["code", low]))],
        "is_String" | "is_Nat" | "is_Bool" => ["String", "Nat", "Bool", "Int"]
            .map(|ty| (vec![ordered(ty)[0].clone()], truth(name.ends_with(ty))))
            .to_vec(),
        _ => panic!("{name} has no answers here"),
    }
}

#[test]
fn each_added_function_gives_its_own_answers_on_both_engines() {
    use metagtlc::spec::Type::{Code, Fun};
    let mut cases = Vec::new();
    for k in calculi::constants("pipeline") {
        let (Constant::Added(added), Fun(parameter, rest)) = (k, k.ty()) else { continue };
        let function: Value = serde_json::from_str(&metagtlc::wire::Json(k).to_string()).unwrap();
        let rows = match (added.name, rest) {
            ("if", Fun(ty, _)) => {
                let is_code = matches!(ty, Code(_));
                let [yes, no, _] = ordered(&if is_code { "Int".into() } else { ty.to_string() });
                let term = |k: &Value| if is_code { json!(["quote", k]) } else { k.clone() };
                let row = |b, k: &Value| {
                    let result = json!([if is_code { "code" } else { "const" }, k]);
                    (vec![json!(["bool", b]), term(&yes), term(&no)], result)
                };
                vec![row(true, &yes), row(false, &no)]
            }
            (name, _) => answers(name, &parameter.to_string()),
        };
        for (arguments, result) in rows {
            let call = arguments.iter().fold(function.clone(), |l, m| json!(["app", 1, l, m]));
            cases.push((json!({ "program": call }), result));
        }
    }
    assert!(cases.len() > 100);
    let requests: String = cases.iter().map(|(request, _)| format!("{request}\n")).collect();
    for engine in ["spec", "machine"] {
        let replies =
            common::feed(&format!("serve --calculus pipeline --engine {engine}"), &requests)
                .lines();
        assert_eq!(replies.len(), cases.len());
        for ((request, result), reply) in cases.iter().zip(replies) {
            assert_eq!(reply["result"], *result, "{engine} on {request}");
        }
    }
}

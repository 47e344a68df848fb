//! Terms, types and coercions in the paper's notation.

use metagtlc::spec::{Arena, Node};
use metagtlc::wire::{Reply, Request};

#[test]
fn the_named_cases_and_their_compiled_terms() {
    let (arena, mut page) = (Arena::new(), String::new());
    for line in include_str!("conformance/named.jsonl").lines() {
        let (request, reply) =
            (Request::read(&arena, line).unwrap(), Reply::read(&arena, line).unwrap());
        page += &format!("{:90}\n", request.program);
        if let Some((term, ty)) = reply.compiled.zip(reply.ty) {
            page += &format!(": {ty} ⇝\n{term:90}\n");
        }
        page += &format!("⟶* {}\n\n", reply.result);
    }
    insta::assert_snapshot!(page);
}

fn printed(program: &str) -> String {
    let arena = Arena::new();
    Node::from(Request::read(&arena, &format!(r#"{{"program":{program}}}"#)).unwrap().program)
        .to_string()
}

#[test]
fn parentheses_are_only_where_needed() {
    let op = |p: &str, l: &str, m: &str| format!(r#"["app",["app",["prim","{p}"],{l}],{m}]"#);
    let quote = |code: String| printed(&format!(r#"["quote",{code}]"#));
    let (one, minus_two) = (r#"["int",1]"#, r#"["int",-2]"#);
    assert_eq!(quote(op("-", &op("-", one, one), &op("*", one, minus_two))), "≺1 - 1 - 1 * -2≻");
    assert_eq!(quote(op("*", &op("+", one, one), &op("*", one, one))), "≺(1 + 1) * (1 * 1)≻");
}

#[test]
fn different_variables_never_print_alike() {
    let names = ["x", "x ", "`x`", "x\\n", "x\\u200b", "true", "1", "x y", "λ", "х", "IF"];
    let all: std::collections::HashSet<_> =
        names.iter().map(|name| printed(&format!(r#"["var","{name}"]"#))).collect();
    assert_eq!(all.len(), names.len());
    assert!(
        all.contains("`true`") && all.contains("`x\\u{200b}`") && all.contains("`х`"),
        "{all:?}"
    );
}

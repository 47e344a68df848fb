//! The wire format's reader, on what other programs write.

mod common;

use common::feed;
use metagtlc::campaign::Report;
use metagtlc::spec::Arena;
use metagtlc::wire::Request;

const LARGE: &str = "-123456789012345678901234567890123456789";

#[test]
fn this_crate_changes_no_other_use_of_serde_json() {
    #[derive(Debug, PartialEq, serde::Deserialize)]
    #[serde(tag = "kind")]
    enum Shape {
        Circle { radius: f64 },
    }
    let circle = serde_json::from_str(r#"{"kind":"Circle","radius":1.5}"#);
    assert_eq!(circle.ok(), Some(Shape::Circle { radius: 1.5 }));
    assert_eq!(serde_json::json!({"b": 1, "a": 2}).to_string(), r#"{"a":2,"b":1}"#);
}

#[test]
fn large_integers_and_ids_stay_exact() {
    feed("serve", format!(r#"{{"id":{LARGE},"program":["int",{LARGE}]}}"#))
        .says(0, &format!(r#"{{"id":{LARGE},"result":["const",["int",{LARGE}]]"#));
    let stored = common::read("tests/stored/report-1.jsonl");
    let violation = format!(
        r#""violations":[{{"law":"progress","program":["int",{LARGE}],"text":"","explanation":"","request":"","replay":"","sample":0,"count":1}}]"#
    );
    let line = stored.lines().next().unwrap();
    let (before, after) = line.split_once(r#""violations":"#).unwrap();
    let after = &after[after.find(r#","size_histogram""#).unwrap()..];
    let report = Report::read(&[before, &violation, after].concat()).unwrap();
    assert!(serde_json::to_string(&report).unwrap().contains(&violation));
}

#[test]
fn any_spelling_of_a_request_is_read() {
    let arena = Arena::new();
    let plain = Request::read(&arena, r#"{"id":[1],"program":["var","é😀"],"fuel":1000}"#).unwrap();
    let spaced = r#" { "x" : {"program":[1e9,null]} , "fuel" : 1e3 , "\u0070rogram" : [ "v\u0061r" , "\u00e9\ud83d\ude00" ] , "id" : [ 1 ] } "#;
    assert_eq!(Request::read(&arena, spaced), Ok(plain));
}

#[test]
fn a_bad_request_is_told_what_was_expected() {
    let cases = [
        (r#"["app",["unit"],["unit"]]"#, r#"expected ["app", label, M, M], found ["app",["unit"]"#),
        (r#"["quote",["lam","x","Int",["unit"]]]"#, r#"expected ["lam", x, O]"#),
        (
            r#"["app",0,["unit"],["unit"]]"#,
            "expected a label: a positive integer below 2^63, found 0",
        ),
        (r#"["lam","x","Integer",["unit"]]"#, r#"unknown type "Integer""#),
        (r#"["splice",1,["unit"]]"#, r#"unknown tag "splice" for a metaterm"#),
        (r#"["int",1.5]"#, "expected an integer, found 1.5"),
        (r#"["bool",1]"#, r#"expected ["bool", b]"#),
        (r#"["int",01]"#, "broken JSON"),
        (r#"["unit",]"#, "broken JSON"),
        (r#"["unit"]}"#, "broken JSON: trailing characters"),
    ];
    for (program, words) in cases {
        let error = Request::read(&Arena::new(), &format!(r#"{{"program":{program},"id":7}}"#))
            .unwrap_err();
        assert!(error.cause.starts_with(words), "{program}: {error}");
        assert_eq!(error.id == 7, !words.starts_with("broken"), "{program}");
    }
}

#[test]
fn whatever_is_generated_edited_or_shrunk_can_be_read() {
    use metagtlc::generator::{self, Settings, Unstructured};
    use metagtlc::spec::{Arena, Node};
    use metagtlc::wire::Request;
    let assert_readable = |node: Node| {
        let Node::Meta(program) = node else { panic!("{node} is no program") };
        let line = Request::new(1, program, 0).to_string();
        assert!(Request::read(&Arena::new(), &line).is_ok(), "{program}");
    };
    let (arena, settings) = (Arena::new(), Settings::default().with_size(14));
    for index in 0..100 {
        let bytes = generator::bytes(5, index, &Settings::default());
        let bytes = &mut Unstructured::new(&bytes);
        let program = generator::program(&arena, bytes, &settings);
        let near = generator::near_miss(&arena, bytes, program);
        let edits = [
            generator::mutate(&arena, bytes, program, None),
            generator::rewritten(&arena, bytes, program),
            generator::awkwardly_named(&arena, bytes, near),
        ];
        edits
            .into_iter()
            .chain([program, near])
            .for_each(|program| assert_readable(program.into()));
        generator::smaller(&Arena::new(), near.into()).take(400).for_each(assert_readable);
    }
}

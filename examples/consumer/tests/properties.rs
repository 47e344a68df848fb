//! What a user's own tests look like.

use consumer::Mine;
use metagtlc::campaign::{Campaign, Source};
use metagtlc::conform::Conform;
use metagtlc::{Program, laws::Laws, spec::Paper};
use quickcheck::{Gen, QuickCheck};

#[test]
fn my_implementation_conforms() {
    let property: fn(Program) -> _ = |program| program.conforms(&mut Mine);
    QuickCheck::new().rng(Gen::from_size_and_seed(100, 1)).quickcheck(property);
}

#[test]
fn the_laws_hold() {
    for number in 0..70 {
        assert_eq!(Program::sample(1, number).obeys(&Paper, Laws::ALL), Ok(()));
    }
}

#[test]
fn whole_runs_pass() {
    assert!(Conform::new(150).run(&mut Mine).passed());
    assert!(Campaign::new(Source::Random { samples: 100 }).run(&Paper).unwrap().passed());
}

#[test]
fn my_own_json_is_as_it_was() {
    #[derive(serde::Deserialize, Debug, PartialEq)]
    #[serde(tag = "kind")]
    enum Shape {
        Circle { radius: f64 },
    }
    let circle: Shape = serde_json::from_str(r#"{"kind":"Circle","radius":1.5}"#).unwrap();
    assert_eq!(circle, Shape::Circle { radius: 1.5 });
    assert_eq!(serde_json::json!({"b": 1, "a": 2}).to_string(), r#"{"a":2,"b":1}"#);
}

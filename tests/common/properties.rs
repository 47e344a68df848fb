//! Properties of raw input, which the fuzz targets and the tests share. Each panics if it fails.

use metagtlc::campaign::{Campaign, Source};
use metagtlc::pipeline::{Options, Program, Schema};
use metagtlc::spec::figure4::meta_type;
use metagtlc::spec::{Arena, Cx, EMPTY, Paper};
use metagtlc::wire::{Reply, Request};
use metagtlc::{calculi, laws};

/// What is read, written and read again is unchanged.
pub fn wire(bytes: &[u8]) {
    let (arena, line) = (Arena::new(), String::from_utf8_lossy(bytes));
    if let Ok(request) = Request::read(&arena, &line) {
        assert_eq!(Request::read(&arena, &request.to_string()), Ok(request));
    }
    if let Ok(reply) = Reply::read(&arena, &line) {
        assert_eq!(Reply::read(&arena, &reply.line(&1.into())), Ok(reply));
    }
}

/// Text gives a program that Figure 4 types, or a message. Running that gives output or a message.
pub fn source(bytes: &[u8]) {
    let (arena, text) = (Arena::new(), String::from_utf8_lossy(bytes));
    let tables =
        "CREATE TABLE t (a INT, b TEXT, c BOOL, d REAL); CREATE TABLE tperson (age INT, work INT)";
    let schema = Schema::parse(&arena, "schema", tables).unwrap();
    for unchecked in [false, true] {
        let mut options = Options::default().with_schema(&schema);
        (options.unchecked, options.limits.size, options.limits.bits) = (unchecked, 20_000, 4096);
        let output = Program::parse(&arena, "fuzz.mg", &text, options).and_then(|program| {
            let (cx, term) = (Cx::new(&arena, &Paper), program.term()?);
            assert!(unchecked || meta_type(&cx, EMPTY, term).holds(), "ill typed: {term}");
            program.run(2000)
        });
        if let Err(diagnostic) = output {
            let message = diagnostic.to_string();
            let blames_itself = |line: &str| {
                line.ends_with("which is a bug")
                    || (!unchecked && line.starts_with("error: evaluation is stuck"))
            };
            assert!(
                message.starts_with("error") && !message.lines().take(1).any(blames_itself),
                "{message}"
            );
        }
    }
}

/// Text gives a message with a place, or a calculus whose samples end by their deadline.
pub fn rules(bytes: &[u8]) {
    let calculus = match calculi::read("fuzz.rules", &String::from_utf8_lossy(bytes)) {
        Ok(loaded) => loaded.calculus,
        Err(error) => return assert!(error.to_string().contains("fuzz.rules:"), "{error}"),
    };
    // A campaign may spend all its time on drawing, so one program is checked first.
    let arena = Arena::new();
    let line = r#"{"program":["quote",["ann",["splice",1,["app",2,["lam","x","*",["var","x"]],["quote",["int",1]]]],"Int"]]}"#;
    let mut options = laws::Options::default();
    options.fuel = 30;
    options.limits.size = 2000;
    laws::check(
        &Cx::new(&arena, &calculus),
        Request::read(&arena, line).unwrap().program.into(),
        &options,
    );
    let mut campaign = Campaign::new(Source::Random { samples: 3 });
    campaign.generator = campaign.generator.with_size(10);
    // One thread draws the samples of the fingerprint.
    campaign.threads = 2;
    campaign.time = Some(std::time::Duration::from_millis(50));
    match campaign.run(&calculus) {
        Ok(report) => assert!(report.violations.iter().all(|it| it.law != "no-panic"), "{report}"),
        Err(error) => assert!(error.to_string().contains("recurses without end"), "{error}"),
    }
}

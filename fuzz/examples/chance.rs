//! How soon `verify`'s samples break a law: `chance CALCULUS LAWS SEED SECONDS`.

use metagtlc::calculi::{self, Hunt, hunt};
use metagtlc::campaign::{Campaign, Source};
use std::time::{Duration, Instant};

fn main() {
    let [_, name, laws, seed, seconds] = &Vec::from_iter(std::env::args())[..] else {
        panic!("usage: chance CALCULUS LAWS SEED SECONDS")
    };
    if let Some(planted) = metagtlc_fuzz::planted::named(name) {
        let mut campaign = Campaign::new(Source::ENDLESS);
        campaign.laws = laws.parse().unwrap();
        campaign.seed = seed.parse().unwrap();
        campaign.time = Some(Duration::from_secs(seconds.parse().unwrap()));
        let report = campaign.run(&planted).unwrap();
        for rule in metagtlc_fuzz::planted::NAMES {
            println!(
                "{rule}: met in {} of {} samples",
                report.samples_by_rule.get(rule).unwrap_or(&0),
                report.samples
            );
        }
        return;
    }
    let (calculus, mut how) = (calculi::load(name).unwrap().calculus, Hunt::default());
    (how.laws, how.seed) = (laws.parse().unwrap(), seed.parse().unwrap());
    let start = Instant::now();
    let kill = metagtlc::on_large_stack(|| hunt(&calculus, &how));
    println!(
        "{}",
        kill.map_or("missed".into(), |_| format!("{:.1}", start.elapsed().as_secs_f64()))
    );
}

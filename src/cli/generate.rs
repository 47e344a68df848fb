//! `generate`.

use super::exit::{Exit, Status, warn};
use super::options;
use crate::definition::dialect;
use crate::generator::Settings;
use crate::laws::{Laws, Options};
use crate::sampling::Sampler;
use crate::semantics::answer;
use crate::spec::Arena;
use crate::wire::Fields;
use std::io::{BufWriter, Write, stdout};

#[derive(clap::Args)]
pub(super) struct Generate {
    /// How many programs to write
    #[arg(long, value_name = "N", default_value = "1000000", value_parser = options::number)]
    samples: u64,
    /// Decides the programs [default: random]
    #[arg(long, value_name = "S", value_parser = options::number)]
    seed: Option<u64>,
    /// Roughly how many nodes a program has
    #[arg(long, value_name = "N", default_value_t = Settings::default().size, value_parser = options::size)]
    size: usize,
    /// Give every fourth program one small edit, which mostly makes it ill typed
    #[arg(long)]
    near_misses: bool,
    /// Add the right reply to each line
    #[arg(long)]
    expected: bool,
    #[command(flatten)]
    calculus: options::CalculusFlag,
}

impl Generate {
    pub(super) fn run(self) -> Exit {
        let calculus = &self.calculus.calculus;
        let seed = self.seed.unwrap_or_else(options::random_seed);
        warn(format_args!("seed {seed}"));
        let settings = Settings::default().with_size(self.size);
        let Options { fuel, limits, .. } = Options::for_generated(Laws::PAPER, &settings);
        let sampler = Sampler::new(calculus, seed, settings);
        let dialect = dialect(calculus);
        let mut out = BufWriter::with_capacity(64 << 10, stdout().lock());
        let mut arena = Arena::new();
        for number in 0..self.samples {
            arena.reset();
            let program = if self.near_misses {
                sampler.or_near_miss(&arena, number, &sampler.settings)
            } else {
                sampler.program(&arena, number, &sampler.settings)
            };
            let subject = program.clone().into();
            let mut fields = dialect.fields(&subject, fuel);
            if self.expected {
                // A program that runs away gets less fuel, so that it has a reply: a timeout.
                for fuel in (0..u64::BITS).map(|halvings| fuel >> halvings) {
                    if let Ok(reply) = answer(calculus, &arena, &program, fuel, &limits) {
                        fields = format!("{},{}", dialect.fields(&subject, fuel), Fields(&reply));
                        break;
                    }
                }
            }
            writeln!(out, r#"{{"id":{},{fields}}}"#, number + 1)?;
        }
        out.flush()?;
        Ok(Status::Fine)
    }
}

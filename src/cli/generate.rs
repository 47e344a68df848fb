//! `generate`.

use super::exit::{Exit, Status, warn};
use super::options;
use crate::extended::{Extended, refuse};
use crate::generator::Settings;
use crate::laws::{Laws, Options};
use crate::reference::evaluate;
use crate::sampling::Sampler;
use crate::spec::{Arena, Calculus, Cx, Paper};
use crate::wire::{Fields, Request};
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
        if let Some(extended) = Extended::of(calculus).filter(|it| it.is_generic) {
            if self.expected || self.near_misses {
                refuse(calculus, if self.expected { "--expected" } else { "--near-misses" })?;
            }
            self.write_generic(extended)
        } else if calculus.is_paper() && calculus.constants().is_empty() {
            self.write(&Paper)
        } else {
            self.write(calculus)
        }
    }

    fn seed(&self) -> u64 {
        let seed = self.seed.unwrap_or_else(options::random_seed);
        warn(format_args!("seed {seed}"));
        seed
    }

    fn write_generic(&self, extended: &Extended) -> Exit {
        let (seed, machine, mut out) =
            (self.seed(), &mut extended.machine(), BufWriter::new(stdout().lock()));
        let fuel =
            Options::for_generated(Laws::PAPER, &Settings::default().with_size(self.size)).fuel;
        for number in 0..self.samples {
            machine.clear();
            if let Some(term) = extended.program(machine, seed, number, self.size) {
                let program = extended.closed(machine, term);
                writeln!(
                    out,
                    r#"{{"id":{},{}}}"#,
                    number + 1,
                    extended.request(machine, &program, fuel)
                )?;
            }
        }
        out.flush()?;
        Ok(Status::Fine)
    }

    fn write(&self, calculus: &impl Calculus) -> Exit {
        let seed = self.seed();
        let settings = Settings::default().with_size(self.size);
        let Options { fuel, limits, .. } = Options::for_generated(Laws::PAPER, &settings);
        let (mut out, mut arena) =
            (BufWriter::with_capacity(64 << 10, stdout().lock()), Arena::new());
        let sampler = Sampler::new(calculus, seed, settings);
        for number in 0..self.samples {
            arena.reset();
            let program = if self.near_misses {
                sampler.or_near_miss(&arena, number, &sampler.settings)
            } else {
                sampler.sample(&arena, number).program
            };
            // A program that runs away gets less fuel, so that it has a reply: a timeout.
            let mut fuels =
                (0..u64::BITS).map(|halvings| fuel >> halvings).filter(|_| self.expected);
            let answered = fuels.find_map(|fuel| {
                Some((fuel, evaluate(&Cx::new(&arena, calculus), program, fuel, &limits).ok()?))
            });
            match answered {
                Some((fuel, reply)) => {
                    let request = Request::new(number + 1, program, fuel);
                    writeln!(
                        out,
                        r#"{{"id":{},{},{}}}"#,
                        request.id,
                        Fields(&request),
                        Fields(&reply)
                    )?;
                }
                None => writeln!(out, "{}", Request::new(number + 1, program, fuel))?,
            }
        }
        out.flush()?;
        Ok(Status::Fine)
    }
}

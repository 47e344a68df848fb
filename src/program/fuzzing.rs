//! Programs for libFuzzer: from bytes, and mutated as terms.

use super::{DEEPEST, Program};
use crate::generator::{self, Settings, Unstructured};
use crate::spec::Arena;
use crate::wire::Request;

impl Program {
    /// The body of libFuzzer's `fuzz_mutator!`: it changes the program, not its bytes.
    pub fn fuzz_mutator(data: &mut [u8], size: usize, max_size: usize, seed: u32) -> usize {
        let new = Self::offspring(&data[..size], None, seed);
        new.write(data, max_size).unwrap_or(size.min(max_size))
    }

    /// The body of libFuzzer's `fuzz_crossover!`: it may put a part of one program into another.
    pub fn fuzz_crossover(first: &[u8], second: &[u8], out: &mut [u8], seed: u32) -> usize {
        // libFuzzer crosses half of the time, but most of what is new comes from smaller changes.
        let donor = seed.is_multiple_of(8).then_some(second);
        Self::offspring(first, donor, seed).write(out, out.len()).unwrap_or(0)
    }

    fn write(&self, out: &mut [u8], most: usize) -> Option<usize> {
        let length = Some(self.request.len()).filter(|length| *length <= most)?;
        out.get_mut(..length)?.copy_from_slice(self.request.as_bytes());
        Some(length)
    }

    fn offspring(parent: &[u8], donor: Option<&[u8]>, seed: u32) -> Self {
        // libFuzzer's seeds repeat too often to be the only source of a choice.
        let seed = std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, (seed, parent));
        // Fresh samples keep fuzzing from being much worse than chance. A change to a small program
        // is worth more than one to a large program, and costs less to check.
        let fresh_percent = (parent.len() as u64 / 16).clamp(6, 75);
        if seed % 100 < fresh_percent || parent.len() < 2 {
            return Self::sized(seed, seed >> 32, [20, 40, 70][(seed >> 16) as usize % 3]);
        }
        let arena = Arena::new();
        let read = |bytes| Self::from_bytes(&mut Unstructured::new(bytes)).term(&arena);
        let choices = generator::bytes(seed, 0, &Settings::default().with_size(12));
        Self::of(generator::mutate(
            &arena,
            &mut Unstructured::new(&choices),
            read(parent),
            donor.map(read),
        ))
    }

    /// A wire request is itself. Any other bytes are the generator's choices.
    fn from_bytes(bytes: &mut Unstructured) -> Self {
        let arena = Arena::new();
        let text = bytes.peek_bytes(bytes.len()).and_then(|all| str::from_utf8(all).ok());
        let shallow =
            text.filter(|text| text.starts_with('{') && crate::wire::nesting(text) <= DEEPEST);
        let written = shallow.and_then(|text| Self::new(Request::read(&arena, text).ok()?.program));
        match written {
            Some(program) if bytes.bytes(bytes.len()).is_ok() => program,
            _ => Self::of(generator::program(&arena, bytes, &Settings::default())),
        }
    }
}

impl<'a> arbitrary::Arbitrary<'a> for Program {
    fn arbitrary(bytes: &mut Unstructured<'a>) -> arbitrary::Result<Self> {
        Ok(Self::from_bytes(bytes))
    }
}

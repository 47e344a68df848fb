//! Stretched programs: a small program shows some behaviour in its result, and one dimension of
//! it is drawn out to a threshold that an implementation may have, so that the far end decides.

mod atoms;
mod control;
mod optimizations;
mod scopes;
pub(crate) mod template;
mod types;
pub(crate) mod writer;

use crate::choices::{Choices, holder};
use crate::{Settings, Unstructured, bytes, program};
pub(crate) use atoms::AWKWARD;
use metagtlc_spec::{Arena, MetaTerm};
use std::collections::BTreeSet;
use template::Filling;
use writer::Writer;

struct Dimension {
    name: &'static str,
    /// Its share of the stretched programs.
    weight: usize,
    /// Past this extent programs are costly, and are drawn the less often the larger they are.
    cheap: usize,
    /// The largest extent, within the default bounds and past them.
    most: usize,
    deepest: usize,
    write: fn(&mut Writer, usize) -> String,
}

macro_rules! dimensions {
    ($($name:literal $weight:literal $cheap:literal $most:literal $deepest:literal $write:path;)*) => {
        &[$(Dimension { name: $name, weight: $weight, cheap: $cheap, most: $most, deepest: $deepest, write: $write }),*]
    };
}

const DIMENSIONS: &[Dimension] = dimensions! {
    "rewritable"        23    2     2      2 optimizations::rewritable;
    "meta-binders"       5   70   132   2052 scopes::meta_binders;
    "object-binders"     5  140   132   4100 scopes::object_binders;
    "mixed-binders"      2   40    36   1028 scopes::mixed_binders;
    "captured"           4   40   132   1028 scopes::captured;
    "open-code"          6   10    18    260 scopes::open_code;
    "generated-binders"  2  300  4100  65540 scopes::generated_binders;
    "stack-depth"        4  140    68   4100 control::stack_depth;
    "code-depth"         2  140   132   4100 control::code_depth;
    "hot-site"          10  260 16388 262148 control::hot_site;
    "callees"            2   40   260   4100 control::callees;
    "proxies"            6   70   132   2052 control::proxies;
    "surroundings"       5   20    68   1028 control::surroundings;
    "type-depth"         5   70   132   2052 types::type_depth;
    "type-width"         2  140  1028  16388 types::type_width;
    "far-cast"           3   35    68    260 types::far_cast;
    "distinct-types"     3   70  1028   4100 types::distinct_types;
    "width"              4  260  2052  65540 atoms::width;
    "code-size"          1  520  8196 131076 atoms::code_size;
    "label-bits"         2   64    52     62 atoms::label_bits;
    "name-length"        2 1030  4100  65540 atoms::name_length;
    "awkward-names"      6   47    47     47 atoms::awkward_names;
    "integer-bits"      20 1030  2044  65540 atoms::integer_bits;
};

/// How far a program may be stretched.
#[derive(Clone, Copy, Debug)]
pub struct Reach {
    /// Whether to go past the bounds that any plain implementation can hold.
    pub deep: bool,
    /// Whether the far end may make the program ill typed.
    pub ill_typed: bool,
    /// The largest extent of a dimension that makes a program larger or slower.
    pub most: usize,
}

/// A stretched program, which can be had at any other extent too.
#[derive(Clone, Copy, Debug)]
pub struct Stretch {
    /// How far its dimension is drawn out.
    pub extent: usize,
    dimension: usize,
    key: (u64, u64),
    ill_typed: bool,
}

/// The extents around each power of two and each round number, up to `most`.
fn thresholds(most: usize) -> Vec<usize> {
    let edges = (1..20).map(|bits| 1 << bits).chain([10, 26, 52, 100, 1000, 10_000, 100_000]);
    // A program has a few binders, frames and labels of its own, so the far side is wider.
    let around = edges.flat_map(|edge: usize| [edge - 1, edge, edge + 1, edge + 2, edge + 4]);
    around.filter(|extent| *extent <= most).chain([most]).collect()
}

impl Stretch {
    /// Stretched program number `index` of a seed.
    pub fn draw(seed: u64, index: u64, reach: Reach) -> Self {
        let arena = &Arena::new();
        let bytes = bytes(seed ^ 0x5712_e7c4, index, &Settings::default().with_size(0));
        let mut choose = Choices { arena, bytes: &mut Unstructured::new(&bytes) };
        // Dimensions take turns, in proportion, so that a short run misses none.
        let turns: usize = DIMENSIONS.iter().map(|dimension| dimension.weight).sum();
        let turn = (index % turns as u64) as usize * 43 % turns;
        let dimension = holder(&Vec::from_iter(DIMENSIONS.iter().map(|d| d.weight)), turn);
        let Dimension { name, cheap, most, deepest, .. } = DIMENSIONS[dimension];
        let most = if reach.deep { deepest } else { most };
        let extent = match name {
            "awkward-names" => 1 + choose.below(most),
            "label-bits" => most.min(choose.pick(&[8, 15, 16, 20, 24, 30, 31, 32, 40, 52, 53, 62])),
            "integer-bits" if choose.chance(75) => {
                choose.pick(&[63, 62, 64, 31, 32, 53, 63, 32, 60, 127])
            }
            _ => {
                let extents = thresholds(most.min(reach.most.max(1)));
                // Larger extents cross the smaller thresholds too, so they are the more potent.
                let weight =
                    |&n: &usize| (8 + n.min(cheap) * 24 / cheap) * 64 * cheap / n.max(cheap);
                let least = if reach.deep { 120 } else { 24 };
                let weights: Vec<_> = extents.iter().map(|n| weight(n).max(least)).collect();
                extents[choose.finely_weighted(&weights)]
            }
        };
        Stretch { extent, dimension, key: (seed, index), ill_typed: reach.ill_typed }
    }

    /// Program number `index` of a schedule that takes each dimension to each of its thresholds,
    /// and then starts again with other programs. The farthest come first, since they cross the rest.
    pub fn scheduled(seed: u64, index: u64, reach: Reach) -> Self {
        let mut schedule = Vec::new();
        for (dimension, &Dimension { most, deepest, .. }) in DIMENSIONS.iter().enumerate() {
            let most = if reach.deep { deepest } else { most };
            let extents = BTreeSet::from_iter(thresholds(most.min(reach.most)));
            schedule.extend(
                extents.into_iter().rev().enumerate().map(|(round, n)| (round, dimension, n)),
            );
        }
        schedule.sort_unstable();
        let (_, dimension, extent) = schedule[(index % schedule.len() as u64) as usize];
        Stretch { extent, dimension, key: (seed, !index), ill_typed: reach.ill_typed }
    }

    /// The name of what is stretched.
    pub fn dimension(&self) -> &'static str {
        DIMENSIONS[self.dimension].name
    }

    /// The same program, drawn out to another extent, of at least 1.
    #[must_use]
    pub fn with_extent(self, extent: usize) -> Self {
        Stretch { extent: extent.max(1), ..self }
    }

    /// The program.
    pub fn program<'a>(&self, arena: &'a Arena) -> &'a MetaTerm<'a> {
        let (seed, index) = self.key;
        let small = Settings::default().with_size(12);
        let choices = bytes(!seed, index, &small);
        let (own, for_hole) = choices.split_at(256);
        let hole = program(arena, &mut Unstructured::new(for_hole), &small);
        let mut writer = Writer {
            choose: Choices { arena, bytes: &mut Unstructured::new(own) },
            filling: Filling { first_label: 1, names: Vec::new(), hole },
            ill_typed: self.ill_typed,
        };
        let text = (DIMENSIONS[self.dimension].write)(&mut writer, self.extent);
        template::read(arena, &text, writer.filling)
    }
}

//! Random choices, read from bytes. When those run out, each takes its first option.

pub struct Choices<'b>(pub &'b [u8]);

impl Choices<'_> {
    fn byte(&mut self) -> usize {
        self.0.split_off_first().map_or(0, |byte| usize::from(*byte))
    }

    /// A number below `n`, or 0.
    pub fn below(&mut self, n: usize) -> usize {
        match n {
            ..2 => 0,
            2..=32 => (self.byte() * n) >> 8,
            _ => ((self.byte() << 8 | self.byte()) * n) >> 16,
        }
    }

    /// True `percent` times in a hundred.
    pub fn chance(&mut self, percent: usize) -> bool {
        (255 - self.byte()) * 100 < percent * 255
    }

    pub fn pick<'o, T>(&mut self, options: &'o [T]) -> Option<&'o T> {
        options.get(self.below(options.len()))
    }

    /// Takes out one option, drawn in proportion to its weight.
    pub fn take<T>(&mut self, options: &mut Vec<(u32, T)>) -> Option<T> {
        let mut point = self.below(options.iter().map(|(weight, _)| *weight as usize).sum());
        for index in 0..options.len() {
            match point.checked_sub(options[index].0 as usize) {
                Some(rest) => point = rest,
                None => return Some(options.swap_remove(index).1),
            }
        }
        // Every weight is 0.
        (!options.is_empty()).then(|| options.swap_remove(0).1)
    }
}

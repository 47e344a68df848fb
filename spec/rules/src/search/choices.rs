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
        let holds_point = |(weight, _): &(u32, T)| {
            point.checked_sub(*weight as usize).map(|rest| point = rest).is_none()
        };
        let index = options.iter().position(holds_point).or((!options.is_empty()).then_some(0))?;
        Some(options.swap_remove(index).1)
    }
}

//! What the writer and the reader of a track both know of the next fix.

use crate::key::grid::GridPoint;

/// The mean length of residuals is kept in sixteenths of a bit.
const SCALE: u32 = 16;

/// Ten bits are a few metres.
const FIRST_MEAN_LENGTH: u32 = 10 * SCALE;

/// A fix is expected to make the same move as the last.
#[derive(Clone, Copy, Debug)]
pub(super) struct Prediction {
    last: Option<GridPoint>,
    movement: [i32; 2],
    mean_length: u32,
}

impl Prediction {
    pub(super) const AT_START: Self =
        Self { last: None, movement: [0; 2], mean_length: FIRST_MEAN_LENGTH };

    /// The chart and the coordinates, unless there is no fix yet.
    pub(super) fn expected(&self) -> Option<(u32, [i64; 2])> {
        let GridPoint { chart, steps } = self.last?;
        Some((chart, [0, 1].map(|i| i64::from(steps[i]) + i64::from(self.movement[i]))))
    }

    /// That of the code for the next residuals. It is below 33.
    pub(super) fn order(&self) -> u32 {
        self.mean_length.saturating_sub(SCALE / 4) / SCALE
    }

    /// How far a fix is from the expected place, with the signs folded: 0, −1, 1, −2 become 0, 1, 2, 3.
    /// Each is below 2^33. There are none for a fix in another chart.
    pub(super) fn residuals(&self, fix: GridPoint) -> Option<[u64; 2]> {
        let (_, expected) = self.expected().filter(|&(chart, _)| chart == fix.chart)?;
        let folded = |residual: i64| (residual << 1 ^ residual >> 63).cast_unsigned();
        Some([0, 1].map(|i| folded(i64::from(fix.steps[i]) - expected[i])))
    }

    pub(super) fn advance(&mut self, fix: GridPoint) {
        // A mean of lengths, unlike one of sizes, forgets a gap in the recording within a few fixes.
        for residual in self.residuals(fix).into_iter().flatten() {
            let length = SCALE * (u64::BITS - residual.leading_zeros());
            self.mean_length = (7 * self.mean_length + length) / 8;
        }
        self.movement = match self.last.replace(fix) {
            Some(last) if last.chart == fix.chart => [0, 1].map(|i| fix.steps[i] - last.steps[i]),
            _ => [0; 2],
        };
    }
}

/// A residual with its sign again.
pub(super) fn unfolded(residual: u64) -> i64 {
    (residual >> 1).cast_signed() ^ -((residual & 1).cast_signed())
}

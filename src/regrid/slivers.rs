//! Dropping the overlaps that rounded coordinates make, without spoiling any cell's sum.
//!
//! These thresholds are part of what an overlap means, and replace no work.

use crate::word::power_of_two;
use alloc::{collections::BTreeMap, vec::Vec};

/// The share of the smaller cell up to which an overlap is put down to rounded coordinates.
pub(super) const SLIVER: f64 = power_of_two(-36);

/// The share that a cell may lose in all, as where many others meet at its corner. Further slivers stay.
const MOST_LOSS: f64 = 6.0 * SLIVER;

/// Lesser shares of a column's cell are not added up. It takes 200 of them to reach 10⁻¹⁰ from [`MOST_LOSS`].
const LEAST_COUNTED: f64 = power_of_two(-44);

/// The share that each column's cell has lost so far, if any.
#[derive(Default)]
pub(super) struct Slivers(BTreeMap<u32, f64>);

impl Slivers {
    /// Drops the slivers from the row of a cell with this area.
    pub(super) fn drop_from(
        &mut self,
        entries: &mut Vec<(u32, f64)>,
        area: f64,
        area_of_column: impl Fn(usize) -> f64,
    ) {
        let mut spare = MOST_LOSS * area;
        entries.retain(|&(column, shared)| {
            if shared <= 0.0 || shared > spare.min(SLIVER * area) {
                return shared > 0.0;
            }
            let share = shared / area_of_column(column as usize);
            let stays = share > SLIVER || share > LEAST_COUNTED && !self.takes(column, share);
            spare -= if stays { 0.0 } else { shared };
            stays
        });
    }

    /// Adds a share to a column's loss, unless that would be too much.
    fn takes(&mut self, column: u32, share: f64) -> bool {
        let lost = self.0.entry(column).or_default();
        let fits = *lost + share <= MOST_LOSS;
        *lost += if fits { share } else { 0.0 };
        fits
    }
}

//! Clipping to either side of a mask.

use super::Shape;
use crate::Error;
use crate::region::Operation;

impl Shape {
    /// What is in a mask, as for [`clip`](Self::clip), or else what is outside it.
    #[doc(hidden)]
    pub fn clip_to(&self, mask: &Self, is_outside: bool) -> Result<Self, Error> {
        if is_outside { self.overlay(mask, Operation::Difference) } else { self.clip(mask) }
    }
}

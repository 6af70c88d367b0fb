//! Dissolving buffers whose distances differ.

use crate::Error;
use crate::region::{Form, Layer, Region};

/// Buffers that become one shape. For a single distance, [`ShapeLayer::buffer`](super::ShapeLayer::buffer) is quicker.
#[derive(Clone, Debug, Default)]
pub struct BufferUnion {
    buffers: Layer,
    /// The least size of a distance that is not 0.
    least_distance: Option<f64>,
}

impl BufferUnion {
    /// Adds a buffer, with the distance that it was made for.
    pub fn add(&mut self, buffer: &Region, distance: f64) -> Result<(), Error> {
        let size = distance.abs();
        if size > 0.0 {
            self.least_distance = Some(self.least_distance.map_or(size, |least| least.min(size)));
        }
        self.buffers.add_region(buffer).map(drop)
    }

    /// The union, and the metres to which a map may follow its arcs. The narrowest buffer decides
    /// those, so that each stays within the `tolerance` that they were made with.
    pub fn finish(
        mut self,
        tolerance: Option<f64>,
        threads: usize,
    ) -> Result<(Region, f64), Error> {
        self.buffers.set_threads(threads);
        let followed = Form::tolerance_for_buffer(self.least_distance.unwrap_or(0.0), tolerance);
        Ok((self.buffers.union()?, followed))
    }
}

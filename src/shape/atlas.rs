//! A layer of shapes as an atlas.

use super::ShapeLayer;
use crate::Precision;
use crate::atlas::{AtlasError, BuiltAtlas, Labels};
use crate::region::borders::on_grid;

impl ShapeLayer {
    /// As [`Layer::to_atlas`](crate::region::Layer::to_atlas). Lines and points are only snapped, and bend no border.
    ///
    /// # Errors
    /// As there.
    pub fn to_atlas(
        &self,
        precision: Precision,
        labels: &Labels,
    ) -> Result<BuiltAtlas, AtlasError> {
        labels.check_count(self.len())?;
        precision.check_fits::<i64>()?;
        let has_vertices = !(self.lines.is_empty() && self.polygons.operand.points.is_empty());
        let precision = if has_vertices { precision.min(self.precision) } else { precision };
        let of_lines = (self.coarsest_of_lines, self.line_edges.tolerance);
        let mut contents = self.polygons.atlas_contents(precision, of_lines)?;
        for (path, feature) in self.lines.ranges().zip(&self.feature_of_path) {
            let mut add = |ends| contents.chains.add_edge(ends, &[*feature], true);
            let first = on_grid(&self.lines.points[path.start], precision)?;
            let (mut from, mut is_point) = (first, true);
            for point in &self.lines.points[path][1..] {
                let to = on_grid(point, precision)?;
                if to != from {
                    add([from, to]);
                    (from, is_point) = (to, false);
                }
            }
            if is_point {
                add([first; 2]);
            }
        }
        contents.write(labels)
    }
}

//! The order that an overlay gives to rings and polygons, for results that are made without one.

use crate::SpherePoint;
use crate::delaunay::storage::grid::Site;
use crate::geometry::area::{polygon_area, signed_area};
use crate::lists::span;
use crate::overlay::Traced;
use crate::region::Region;
use crate::sorting::sort_stably;
use alloc::vec::Vec;
use core::ops::Range;

/// What an overlay sorts a vertex by, if it is on the grid.
#[inline]
pub(super) fn rank(point: &SpherePoint) -> Option<(u8, i32, i32)> {
    Site::on_grid(point).map(|site| (site.chart, site.x, site.y))
}

impl Region {
    /// The region as a Boolean operation gives it: each ring from its least vertex, and holes and
    /// polygons by their first two. There is none if a vertex is off the grid.
    pub(crate) fn in_overlay_order(&self) -> Option<Self> {
        let ranks = self.points.iter().map(rank).collect::<Option<Vec<_>>>()?;
        let started = |ring: Range<usize>| {
            let least = ring.clone().min_by_key(|&vertex| ranks[vertex]).unwrap_or(ring.start);
            let second = if least + 1 == ring.end { ring.start } else { least + 1 };
            ([ranks[least], ranks[second]], [least, ring.end], [ring.start, least])
        };
        let (mut rings, mut polygons) = (Vec::from_iter(self.rings().map(started)), Vec::new());
        for polygon in (0..self.polygon_ends.len()).map(|polygon| span(&self.polygon_ends, polygon))
        {
            sort_stably(rings[polygon.clone()].get_mut(1..)?, &Ord::cmp);
            polygons.push((rings[polygon.start].0, polygon.start, polygon.end));
        }
        sort_stably(&mut polygons, &Ord::cmp);
        let precision = Some(self.precision).filter(|_| !polygons.is_empty());
        let (mut own, mut signed) = (Traced { precision, ..Traced::default() }, Vec::new());
        for (_, first, end) in polygons {
            for &(_, head, tail) in &rings[first..end] {
                let start = own.points.len();
                for [from, to] in [head, tail] {
                    own.points.extend_from_slice(&self.points[from..to]);
                    own.places.extend_from_slice(&self.places[from..to]);
                }
                own.ring_ends.push(own.points.len() as u32);
                signed.push(signed_area(&own.points[start..]));
            }
            own.polygon_ends.push(own.ring_ends.len() as u32);
            own.areas.push(polygon_area(&mut core::mem::take(&mut signed)));
        }
        Some(Self::of_traced(own))
    }
}

//! The sources of a buffer in groups that lie so far apart that their buffers cannot meet.
//!
//! Buffering each group alone is a shortcut. It takes the memory of one group's overlay, and often no overlay at all.
//! The polygons are those of one overlay, but in the order of their groups, and a ring may start elsewhere.

use super::{LEAST_WIDENING, Stage, Widening};
use crate::Error;
use crate::geometry::approximate;
use crate::lists::span;
use crate::overlay::margins::{apart, step};
use crate::region::Region;
use crate::region::coordinates::BUFFER_TOLERANCE;
use crate::region::shortcuts::clusters_of;
use crate::shape::lines::Lines;
use crate::shape::{Shape, Surface};
use crate::shortcuts::Shortcut;
use crate::sorting::grouped;
use crate::spatial::Bounds;
use crate::spatial::arcs::chord_of;
use crate::spatial::box_tree::local_order;
use alloc::vec::Vec;
use core::{f64::consts::TAU, ops::Range};

/// A proposal: fewer polygons, lines and points than this go to one overlay. A fuzzer has small inputs.
const MANY_SOURCES: usize = if cfg!(fuzzing) { 3 } else { 1024 };

/// The polygons, lines and points of a shape, in groups.
pub(crate) struct SeparateSources<'a> {
    shape: &'a Shape,
    surface: &'a Surface,
    distance: f64,
    tolerance: Option<f64>,
    /// The numbers of its polygons, which those of its paths follow, group by group.
    members: Vec<u32>,
    group_ends: Vec<u32>,
}

impl Shape {
    /// A box about a polygon of a region of under a hemisphere, or about a path. Those are numbered in turn.
    fn source_box(&self, source: usize) -> Bounds {
        let Self { region, lines, .. } = self;
        let points = match source.checked_sub(region.polygon_ends.len()) {
            Some(path) => &lines.points[span(&lines.ends, path)],
            None => {
                let rings = span(&region.polygon_ends, source);
                &region.points[span(&region.ring_ends, rings.start).start
                    ..span(&region.ring_ends, rings.end - 1).end]
            }
        };
        Bounds::of_points(points.iter().map(approximate))
            .around_small_hull()
            .unwrap_or(Bounds::SPHERE)
    }
}

impl<'a> SeparateSources<'a> {
    /// There are none unless a shape has many, which fall into several groups.
    ///
    /// # Errors
    /// [`Error::ToleranceTooFine`], as for one buffer of all.
    pub(crate) fn of(
        shape: &'a Shape,
        surface: &'a Surface,
        distance: f64,
        tolerance: Option<f64>,
    ) -> Result<Option<Self>, Error> {
        let (count, radius) =
            (shape.region.polygon_ends.len() + shape.lines.ends.len(), surface.radii[0]);
        let groups = || {
            let is_wide = distance > LEAST_WIDENING * step(crate::Precision::DEFAULT) * radius;
            let is_valid = distance.is_finite() && tolerance.is_none_or(|own| own > 0.0);
            (count >= MANY_SOURCES && is_wide && is_valid && shape.region.area() < TAU)
                .then_some(())?;
            // A whole tolerance is left for a map, which then has no vertex of one group beside an edge of another.
            let spare = 2.0 * tolerance.unwrap_or(BUFFER_TOLERANCE * distance);
            let chord = chord_of((distance + spare) / radius) + apart(shape.precision);
            let order =
                Vec::from_iter(local_order((0..count).map(|own| shape.source_box(own).centre())));
            let boxes = Vec::from_iter(order.iter().map(|&own| shape.source_box(own).grown(chord)));
            let firsts = clusters_of(&boxes, 1)?;
            let (members, mut ends) =
                grouped(count, firsts.iter().zip(&order).map(|(&first, &own)| (first, own as u32)));
            ends.dedup();
            (ends.len() > 1).then_some((members, ends))
        };
        let Some((members, group_ends)) = Shortcut::SeparateSources.attempt(groups) else {
            return Ok(None);
        };
        let stage = Stage::new(distance, tolerance.unwrap_or(BUFFER_TOLERANCE * distance));
        Widening::new(shape, surface, stage).check_size()?;
        Ok(Some(Self { shape, surface, distance, tolerance, members, group_ends }))
    }

    /// The number of groups.
    pub(crate) fn count(&self) -> usize {
        self.group_ends.len()
    }

    fn shape_of(&self, group: usize) -> Shape {
        let (all, mut lines, mut polygons) = (self.shape, Lines::default(), Vec::new());
        for &source in &self.members[span(&self.group_ends, group)] {
            match (source as usize).checked_sub(all.region.polygon_ends.len()) {
                Some(path) => lines.add_path(&all.lines, span(&all.lines.ends, path)),
                None => polygons.push(source as usize),
            }
        }
        Shape::of_parts(all.region.of_own_polygons(&polygons), lines, all.precision)
    }

    /// The buffer of some groups.
    pub(crate) fn buffer(&self, groups: Range<usize>) -> Result<Region, Error> {
        let mut all = Region::empty();
        for group in groups {
            crate::cancellation::check()?;
            all.append(&self.surface.buffer_at_once(
                &self.shape_of(group),
                self.distance,
                self.tolerance,
            )?)?;
        }
        Ok(all)
    }
}

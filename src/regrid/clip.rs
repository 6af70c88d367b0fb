//! The overlaps of two sets of cells that are bounded by arcs.
//!
//! Each cell is a signed sum of convex parts: itself, a fan, or the triangles of its region. One
//! side's parts go into a tree, and each part of the other is clipped by those near it.

use super::angle::unit_vector;
use super::convex::{Clipper, Convex, HalfSpace, ring_area};
use super::error::checked_count;
use super::matrix::{Matrix, merge_entries};
use super::rings::{Outline, Rings, Shape};
use super::slivers::Slivers;
use super::{Check, RegridError};
use crate::geometry::approximate;
use crate::geometry::doubles::{Doubles, largest_size, minus};
use crate::region::Region;
use crate::sorting::sort_stably;
use crate::spatial::Bounds;
use crate::spatial::box_tree::{BoxTree, local_order};
use alloc::{vec, vec::Vec};
use core::f64::consts::PI;

/// Parts whose planes are at hand. Keeping all would take more memory than the matrix does.
const CACHED_PARTS: usize = 1 << 11;

/// Two roundings of one exact point are within 2 · 10^-15. Distinct corners are far further apart.
const SAME_CORNER: f64 = 1e-14;

/// A region's triangles, with its corners back at the doubles that they came with. That may turn
/// a thin one over, which then counts as negative, so the sum is still the polygon.
fn triangles_of(region: &Region) -> Result<Vec<[Doubles; 3]>, RegridError> {
    // Along a slanting direction, since maps put many corners at one x, y or z.
    let key = |[x, y, z]: Doubles| 0.48 * x + 0.6 * y + 0.64 * z;
    // Doubles cannot tell which side of its corners a triangle is on, if it is nearly a hemisphere.
    let mut triangles =
        region.constrained_triangles(region.area() > PI).map_err(RegridError::Repair)?;
    let snapped = region.exact_polygons().into_iter().flatten().flatten().map(approximate);
    let mut corners =
        Vec::from_iter(snapped.zip(region.polygons().into_iter().flatten().flatten()));
    sort_stably(&mut corners, &|a, b| key(a.0).total_cmp(&key(b.0)));
    for point in &mut triangles.points {
        let (at, first) =
            (*point, corners.partition_point(|own| key(own.0) < key(*point) - 2.0 * SAME_CORNER));
        let mut near =
            corners[first..].iter().take_while(|own| key(own.0) < key(at) + 2.0 * SAME_CORNER);
        if let Some(own) = near.find(|own| largest_size(minus(own.0, at)) < SAME_CORNER) {
            *point = unit_vector(*own.1);
        }
    }
    let corners = |face: &[u32; 3]| face.map(|corner| triangles.points[corner as usize]);
    Ok(triangles.faces.iter().map(corners).collect())
}

/// A convex part of a cell.
struct Part<'a> {
    /// Counter-clockwise.
    corners: &'a [Doubles],
    /// Negative if the part is to be taken away.
    area: f64,
    is_whole_cell: bool,
}

impl Part<'_> {
    fn bounds(&self) -> Bounds {
        Bounds::of_points(self.corners.iter().copied()).around_hull()
    }
}

/// Visits a cell's parts, and returns its area.
fn for_each_part(
    rings: &Rings<'_>,
    cell: usize,
    outline: &mut Outline,
    mut visit: impl FnMut(Part<'_>) -> Result<(), RegridError>,
) -> Result<f64, RegridError> {
    let triangles = match rings.shape(cell, outline)? {
        None => return Ok(0.0),
        Some(Shape::Simple { area, is_convex: true }) => {
            visit(Part { corners: &outline.corners, area, is_whole_cell: true })?;
            return Ok(area);
        }
        Some(Shape::Simple { .. }) => {
            let corners = &outline.corners;
            corners[1..].windows(2).map(|edge| [corners[0], edge[0], edge[1]]).collect()
        }
        Some(Shape::Region(region)) => triangles_of(&region)?,
    };
    let mut total = 0.0;
    for mut corners in triangles {
        let area = ring_area(&corners);
        if area < 0.0 {
            corners.reverse();
        }
        if area != 0.0 && corners[1] != corners[2] {
            visit(Part { corners: &corners, area, is_whole_cell: false })?;
            total += area;
        }
    }
    Ok(total)
}

#[derive(Clone, Default)]
struct Cached {
    part: Option<u32>,
    cell: u32,
    sign: f64,
    polygon: Convex,
}

/// One side's parts. A convex cell is the part with its own number, and triangles come after.
struct Index<'a> {
    rings: Rings<'a>,
    tree: BoxTree,
    /// The part of each leaf.
    leaves: Vec<u32>,
    areas: Vec<f64>,
    /// Each with its signed area and its cell.
    triangles: Vec<([Doubles; 3], f64, u32)>,
    cache: Vec<Cached>,
    outline: Outline,
}

impl<'a> Index<'a> {
    fn new(rings: Rings<'a>, check: Check<'_>) -> Result<Self, RegridError> {
        let count = rings.len();
        let (mut items, mut areas) = (Vec::with_capacity(count), Vec::with_capacity(count));
        let (mut triangles, mut outline) = (Vec::new(), Outline::default());
        for cell in 0..count {
            check()?;
            areas.push(for_each_part(&rings, cell, &mut outline, |part| {
                let mut number = cell;
                if let (false, &[a, b, c]) = (part.is_whole_cell, part.corners) {
                    number = checked_count(count.checked_add(triangles.len()))?;
                    triangles.push(([a, b, c], part.area, cell as u32));
                }
                items.push((part.bounds(), number as u32));
                Ok(())
            })?);
        }
        let slots = (count + triangles.len()).next_power_of_two().min(CACHED_PARTS);
        let mut leaves = Vec::from_iter(
            local_order(items.iter().map(|item| item.0.centre())).map(|item| item as u32),
        );
        check()?;
        let tree = BoxTree::new(leaves.iter().map(|&item| items[item as usize].0));
        leaves.iter_mut().for_each(|leaf| *leaf = items[*leaf as usize].1);
        Ok(Self {
            rings,
            tree,
            leaves,
            areas,
            triangles,
            cache: vec![Cached::default(); slots],
            outline,
        })
    }

    /// Adds every part that may meet the polygon with these bounds and sides.
    fn find(&self, bounds: &Bounds, sides: &[HalfSpace], found: &mut Vec<u32>) {
        // A long, slanting polygon fills little of its box, so small boxes are held to its sides.
        let small = bounds.radius_squared() / 4.0;
        let may_meet = |other: &Bounds| {
            other.meets(bounds)
                && (other.radius_squared() > small
                    || sides.iter().all(|side| other.range_along(side.normal)[1] >= 0.0))
        };
        self.tree.any(&may_meet, &mut |leaf| {
            found.extend(self.leaves.get(leaf));
            false
        });
    }

    #[inline]
    fn part(&mut self, part: u32) -> &Cached {
        let slot = part as usize & (self.cache.len() - 1);
        let cached = &mut self.cache[slot];
        if cached.part.replace(part) == Some(part) {
            return cached;
        }
        if let Some(triangle) = (part as usize).checked_sub(self.areas.len()) {
            let (corners, area, cell) = self.triangles[triangle];
            (cached.cell, cached.sign) = (cell, area.signum());
            cached.polygon.set(&corners, area.abs());
        } else if let Rings::Mesh(mesh) = self.rings {
            mesh.read_convex(part as usize, &mut self.outline);
            (cached.cell, cached.sign) = (part, 1.0);
            cached.polygon.set(&self.outline.corners, self.areas[part as usize]);
        }
        cached
    }
}

/// A row for each of `rows`, and the areas of both sides' cells.
pub(super) fn overlaps(
    rows: &Rings<'_>,
    columns: &Rings<'_>,
    check: Check<'_>,
) -> Result<(Matrix, [Vec<f64>; 2]), RegridError> {
    let mut index = Index::new(*columns, check)?;
    // Enough for two meshes of round cells. Growing would leave as much again behind in the heap.
    let room = rows.len().saturating_add(columns.len()).min(1 << 24) * 3;
    let mut matrix = Matrix::with_capacity(rows.len(), room)?;
    let mut areas = Vec::with_capacity(rows.len());
    let (mut outline, mut polygon, mut clipper): (Outline, Convex, Clipper) = Default::default();
    let (mut near, mut entries) = (Vec::new(), Vec::new());
    let mut slivers = Slivers::default();
    for cell in 0..rows.len() {
        entries.clear();
        let area = for_each_part(rows, cell, &mut outline, |part| {
            polygon.set(part.corners, part.area.abs());
            near.clear();
            index.find(&part.bounds(), &polygon.sides, &mut near);
            for &other in &near {
                let other = index.part(other);
                let shared = clipper.shared_area(&polygon, &other.polygon);
                if shared > 0.0 {
                    entries.push((other.cell, shared * other.sign * part.area.signum()));
                }
            }
            check()
        })?;
        merge_entries(&mut entries);
        slivers.drop_from(&mut entries, area, |other| index.areas[other]);
        matrix.push_row(&entries)?;
        areas.push(area);
    }
    Ok((matrix, [areas, index.areas]))
}

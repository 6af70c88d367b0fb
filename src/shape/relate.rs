//! How two shapes lie: the matrix, and the shorter ways to a predicate.

use super::contact::{Contact, Lie, StopAt};
use super::label::Label;
use super::local_overlay::LocalOverlay;
use super::matrix::Location::{Boundary, Exterior, Interior};
use super::{Matrix, Predicate, Shape};
use crate::Error;
use crate::region::Region;
use crate::shortcuts::Shortcut;
use crate::spatial::edge_index::Role;
use alloc::{borrow::Cow, vec, vec::Vec};

fn in_area(is_inside: bool) -> super::Location {
    if is_inside { Interior } else { Exterior }
}

/// The matrix of two shapes that are stored alike, and have any vertex.
fn matrix_if_same(shapes @ [first, second]: [&Shape; 2]) -> Option<Matrix> {
    let dimension = first.dimension().filter(|_| first.vertex_count() > 0 && first == second)?;
    let mut matrix = Matrix::between(shapes.map(Shape::dimension));
    matrix.raise(0, [Interior; 2], dimension);
    matrix.raise(0, [Exterior; 2], 2);
    if dimension == 2 || !first.line_boundary.is_empty() {
        matrix.raise(0, [Boundary; 2], dimension - 1);
    }
    Some(matrix)
}

/// A predicate that says only where the first or the second shape lies, if that is a lone point.
fn answer_for_point(shapes: [&Shape; 2], predicate: Predicate) -> Option<bool> {
    use Predicate::*;
    let side = shapes.iter().position(|shape| shape.only_place().is_some())?;
    let holds_at: &[_] = match (predicate, side) {
        (Intersects, _) | (CoveredBy, 0) | (Covers, 1) => &[Interior, Boundary],
        (Within, 0) | (Contains | ContainsProperly, 1) => &[Interior],
        (Touches, _) => &[Boundary],
        _ => return None,
    };
    let precision = shapes[0].precision.max(shapes[1].precision);
    Some(
        holds_at
            .contains(&shapes[1 - side].label_at(shapes[side].ends_of(0)[0], precision).location()),
    )
}

impl Contact<'_> {
    /// Adds what the stretches of a shape show that are plainly inside or outside the other.
    fn add_far_stretches(&self, side: usize, matrix: &mut Matrix) {
        let shape = self.shapes[side];
        let is_mixed = shape.has_dimension.iter().filter(|&&has| has).count() > 1;
        let mut ends_outside = shape.line_boundary.len();
        self.any_stretch(side, &mut |slots, lie| {
            let roles =
                slots.clone().map(|slot| shape.index.role(slot)).filter(|&role| role != Role::End);
            let other = in_area(lie == Lie::Inside);
            for role in roles.take(if matches!(lie, Lie::Near(_)) {
                0
            } else if is_mixed {
                usize::MAX
            } else {
                1
            }) {
                matrix.raise(side, [Exterior, other], 2);
                matrix.raise(side, [Interior, other], [2, 1, 0][role as usize]);
                if role == Role::Ring {
                    matrix.raise(side, [Boundary, other], 1);
                }
            }
            if lie != Lie::Outside && ends_outside > 0 {
                let ends = slots
                    .filter(|&slot| shape.index.role(slot) == Role::Line)
                    .flat_map(|slot| [slot, slot + 1]);
                let count = ends.filter(|&end| shape.is_line_boundary(end)).count();
                ends_outside -= count;
                if count > 0 && lie == Lie::Inside {
                    matrix.raise(side, [Boundary, Interior], 0);
                }
            }
            false
        });
        if ends_outside > 0 {
            matrix.raise(side, [Boundary, Exterior], 0);
        }
    }

    fn add_near_points(&self, side: usize, matrix: &mut Matrix) {
        let (shape, slots) = (self.shapes[side], self.near[side].iter().map(|&slot| slot as usize));
        for slot in slots.filter(|&slot| shape.index.role(slot) == Role::Point) {
            let other = self.shapes[1 - side].label_at(shape.ends_of(slot)[0], self.precision());
            matrix.raise(side, [Interior, other.location()], 0);
            if !other.is_on_ring {
                matrix.raise(side, [Exterior, in_area(other.is_in_region)], 2);
            }
        }
    }

    fn add_near_edges(&self, matrix: &mut Matrix) -> Result<(), Error> {
        let (local, mut chain, mut gaps) = (LocalOverlay::new(self)?, Vec::new(), Vec::new());
        let mut labels = vec![None; local.overlay.rough.len()];
        for (side, number) in
            (0..2).flat_map(|side| self.near_edges(side).map(move |edge| (side, edge.0)))
        {
            local.chain(side, number, &mut chain);
            chain
                .iter()
                .for_each(|&vertex| labels[vertex as usize] = Some(local.at_vertex(vertex)));
            for link in chain.windows(2).map(|ends| [ends[0], ends[1]]) {
                let (own, domains) = local.at_link(link);
                domains.into_iter().for_each(|domain| matrix.raise(0, domain.map(in_area), 2));
                if local.is_gap(link) {
                    gaps.push(link.map(|end| end as usize));
                } else {
                    matrix.raise(0, own.map(Label::location), u8::from(!local.is_glued(link)));
                }
            }
        }
        // All vertices that gaps connect are one place, and each has what any has.
        while gaps.iter().any(|&[from, to]| labels[from] != labels[to]) {
            for &[from, to] in gaps.iter().chain(gaps.iter().rev()) {
                let ends = labels[from].zip(labels[to]);
                let both = ends.map(|(a, b)| [0, 1].map(|side| a[side].with(b[side])));
                [labels[from], labels[to]] = [both; 2];
            }
        }
        for labels in labels.into_iter().flatten() {
            matrix.raise(0, labels.map(Label::location), 0);
            if !labels.iter().any(|label| label.is_on_ring) {
                matrix.raise(0, labels.map(|label| in_area(label.is_in_region)), 2);
            }
        }
        Ok(())
    }

    /// The matrix, once each shape's flat edges have taken the other's vertices that are on them.
    pub(super) fn joined_matrix(&self) -> Result<Matrix, Error> {
        match Shape::joined(self.shapes)? {
            [Cow::Borrowed(_), Cow::Borrowed(_)] => self.matrix(),
            [first, second] => Contact::of([&first, &second]).matrix(),
        }
    }

    pub(super) fn matrix(&self) -> Result<Matrix, Error> {
        // An overlay could close a polygon that is only a few steps wide, also against itself.
        if self.shapes[0].has_dimension[2]
            && let Some(matrix) = matrix_if_same(self.shapes)
        {
            return Ok(matrix);
        }
        let mut matrix = Matrix::between(self.shapes.map(Shape::dimension));
        if self.shapes.iter().all(|shape| shape.index.slots.is_empty()) {
            matrix.raise(0, self.shapes.map(|shape| in_area(shape.region.is_sphere())), 2);
        }
        (0..2).for_each(|side| self.add_far_stretches(side, &mut matrix));
        (0..2).for_each(|side| self.add_near_points(side, &mut matrix));
        if (0..2).any(|side| self.near_edges(side).next().is_some()) {
            if let Some(whole) = self.with_shared_border(matrix) {
                return Ok(whole);
            }
            self.add_near_edges(&mut matrix)?;
        }
        Ok(matrix)
    }

    /// Whether a near edge of each starts at the very same point, as along a shared border.
    fn shares_a_vertex(&self) -> bool {
        let starts = |side: usize| {
            self.near[side]
                .iter()
                .take(16)
                .map(move |&slot| self.shapes[side].ends_of(slot as usize)[0].0)
        };
        starts(0).any(|own| {
            starts(1).any(|other| own.numerators() == other.numerators() && own == other)
        })
    }
}

#[allow(clippy::missing_errors_doc, reason = "the one error is too many vertices")]
impl Shape {
    /// The DE-9IM matrix of this shape and another.
    ///
    /// ```
    /// # use ratsphere::{LatLon, region::{Coordinates, Rules}, shape::{Location, Shape}};
    /// let (start, end) = (LatLon::new(0.0, 0.0), LatLon::new(1.0, 1.0));
    /// let line = Shape::new(Coordinates::line([start, end]), Rules::default())?;
    /// let matrix = line.relate(&Shape::new(Coordinates::point(end), Rules::default())?)?;
    /// assert_eq!(matrix.to_string(), "FF10F0FF2");
    /// assert_eq!(matrix.get(Location::Boundary, Location::Interior), Some(0));
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn relate(&self, other: &Self) -> Result<Matrix, Error> {
        let [first, second] = Self::joined([self, other])?;
        Contact::of([&first, &second]).matrix()
    }

    /// Whether a predicate holds of this shape and another. It is as their matrix says, but quicker.
    pub fn is(&self, predicate: Predicate, other: &Self) -> Result<bool, Error> {
        if !self.bounds.grown(self.apart_from(other)).meets(&other.bounds) {
            return Ok(predicate == Predicate::Equals && self.is_empty() && other.is_empty());
        }
        let plain_answer = || {
            let is_of_same = || Some(matrix_if_same([self, other])?.is(predicate));
            answer_for_point([self, other], predicate).or_else(is_of_same)
        };
        if let Some(answer) = Shortcut::EarlyAnswer.attempt(plain_answer) {
            return Ok(answer);
        }
        let has_only = |dimension: usize| {
            [self, other].map(|shape| shape.has_dimension == [0, 1, 2].map(|own| own == dimension))
        };
        let (are_lines, are_regions) = (has_only(1), has_only(2));
        // What a crossing of two edges would show.
        let (stop, answer) = match predicate {
            Predicate::Intersects => (StopAt::Crossing, true),
            Predicate::Crosses if are_regions == [true; 2] => return Ok(false),
            Predicate::Crosses
                if are_lines[0] && are_regions[1] || are_lines[1] && are_regions[0] =>
            {
                (StopAt::LoneCrossing, true)
            }
            Predicate::Overlaps if are_regions == [true; 2] => (StopAt::LoneCrossing, true),
            Predicate::Crosses | Predicate::Overlaps => (StopAt::Nothing, false),
            _ => (StopAt::LoneCrossing, false),
        };
        let Some(contact) = Contact::find([self, other], stop) else { return Ok(answer) };
        let intersects = || {
            let plainly = contact.shares_a_vertex()
                || self.region.is_sphere() && !other.is_empty()
                || other.region.is_sphere() && !self.is_empty()
                || contact.has_inside(0)
                || contact.has_inside(1);
            (plainly || contact.is_apart()).then_some(plainly)
        };
        if predicate == Predicate::Intersects
            && let Some(answer) = Shortcut::EarlyAnswer.attempt(intersects)
        {
            return Ok(answer);
        }
        Ok(contact.joined_matrix()?.is(predicate))
    }
}

#[allow(clippy::missing_errors_doc, reason = "the one error is too many vertices")]
impl Region {
    /// Whether the other region's [`difference`](Self::difference) from this one is empty. To ask
    /// often, make a [`Shape`] of each.
    ///
    /// ```
    /// # use ratsphere::region::Region;
    /// let octant = Region::from_ring(&["1 0 0".parse()?, "0 1 0".parse()?, "0 0 1".parse()?])?;
    /// let rest = Region::sphere().difference(&octant)?;
    /// assert!(octant.meets(&rest)? && !octant.covers(&rest)? && octant.xor(&rest)?.covers(&rest)?);
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn covers(&self, other: &Self) -> Result<bool, Error> {
        let shapes = [self, other].map(|region| Shape::from(region.clone()));
        let Some(contact) = Contact::find(shapes.each_ref(), StopAt::LoneCrossing) else {
            return Ok(false);
        };
        Ok(contact.joined_matrix()?.get(Exterior, Interior).is_none())
    }

    /// Whether the regions have a point in common, if only on their boundaries. A vertex that an
    /// operation would join to an edge is on it.
    pub fn meets(&self, other: &Self) -> Result<bool, Error> {
        Shape::from(self.clone()).is(Predicate::Intersects, &other.clone().into())
    }
}

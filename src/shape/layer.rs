//! Many features of any dimension, combined in one pass.

use super::cutting::Meetings;
use super::lines::Lines;
use super::operations::empty_dimension;
use super::{Shape, ShapeIndex, Surface};
use crate::lists::span;
use crate::region::flat_edges::FlatEdges;
use crate::region::{Coordinates, Doubt, Doubts, Layer, Operation, Overlap, Region, Rules};
use crate::sorting::sort_stably;
use crate::{Error, Precision};
use alloc::vec::Vec;

/// What a feature of one layer shares with a feature of another.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Piece {
    /// The feature's number in the first layer.
    pub first: usize,
    /// The feature's number in the second layer.
    pub second: usize,
    /// Never empty.
    pub shape: Shape,
}

/// A [`Layer`] whose features may have lines and points too. On polygons alone, each operation
/// gives just what the [`Layer`]'s does.
///
/// ```
/// use ratsphere::LatLon;
/// use ratsphere::region::{Coordinates, Rules};
/// use ratsphere::shape::ShapeLayer;
///
/// let (mut roads, mut towns) = (ShapeLayer::default(), ShapeLayer::default());
/// let at = |(lat, lon)| LatLon::new(lat, lon);
/// roads.add(Coordinates::line([(0.0, 0.0), (0.0, 3.0)].map(at)), Rules::default())?;
/// for lat in [1.0, -1.0] {
///     towns.add(Coordinates::polygon([[(0.0, 1.0), (0.0, 2.0), (lat, 1.5)].map(at)]), Rules::default())?;
/// }
/// assert!(towns.len() == 2 && !roads.is_empty());
/// assert_eq!(roads.pieces(&towns)?.len(), 2); // It runs along their border.
/// # Ok::<(), ratsphere::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ShapeLayer {
    pub(super) polygons: Layer,
    /// The lines and points of all features, and the feature of each of those paths.
    pub(super) lines: Lines,
    pub(super) feature_of_path: Vec<u32>,
    pub(super) precision: Precision,
    /// The coarsest precision of those features that have lines or points.
    pub(super) coarsest_of_lines: Precision,
    /// The greatest dimension of its features' types.
    dimension: Option<u8>,
    /// Whether polygons that enclose nothing count as their outline.
    takes_outlines: bool,
    /// The kind of its lines' edges, and their added places in no order.
    pub(super) line_edges: FlatEdges,
}

impl Default for ShapeLayer {
    fn default() -> Self {
        Self {
            polygons: Layer::default(),
            lines: Lines::default(),
            feature_of_path: Vec::new(),
            precision: Precision::MIN,
            coarsest_of_lines: Precision::MAX,
            dimension: None,
            takes_outlines: false,
            line_edges: FlatEdges::default(),
        }
    }
}

#[allow(clippy::missing_errors_doc, reason = "the one error of an operation is too many vertices")]
impl ShapeLayer {
    /// A layer that is to be buffered or enclosed. A feature whose polygons enclose nothing counts as
    /// their outline there, as a [`Shape`] does.
    #[doc(hidden)]
    pub fn for_measuring() -> Self {
        Self { takes_outlines: true, ..Self::default() }
    }

    /// Adds a feature, and returns what to [warn of](crate::region::DoubtCounts).
    ///
    /// # Errors
    /// As for [`Shape::new`]. The layer is then as it was.
    pub fn add(&mut self, mut feature: Coordinates, rules: Rules) -> Result<Doubts, Error> {
        let (mut doubts, mut lines) = (rules.review(&mut feature), Lines::read(&feature, rules)?);
        let number = self.polygons.add_by(&feature.polygons, rules)?;
        if self.takes_outlines
            && lines.is_empty()
            && self.polygons.encloses_nothing(number)?
            && let Some(outline) = Shape::outline_of(&feature.polygons, rules)?
        {
            doubts.add_if(true, Doubt::Collapsed);
            lines = outline.lines;
        }
        self.note_flat_edges(&lines, &lines.flat_edges(&feature, rules));
        self.note(number, &lines, (rules.precision, feature.dimension()));
        Ok(doubts)
    }

    /// As [`Layer::set_threads`].
    #[cfg(feature = "std")]
    pub fn set_threads(&mut self, threads: usize) {
        self.polygons.set_threads(threads);
    }

    /// The number of features.
    pub fn len(&self) -> usize {
        self.polygons.len()
    }

    /// Whether it has no features.
    pub fn is_empty(&self) -> bool {
        self.polygons.is_empty()
    }

    /// Adds a shape as a feature, and returns its number.
    pub fn add_shape(&mut self, shape: &Shape) -> Result<usize, Error> {
        let number = self.polygons.add_region(&shape.region)?;
        let lines = if self.takes_outlines {
            shape.lines.clone()
        } else {
            shape.without_outline().lines.clone()
        };
        self.note_flat_edges(&lines, &shape.region.flat);
        self.note(number, &lines, (shape.precision, shape.type_dimension()));
        Ok(number)
    }

    /// Adds a region as a feature, and returns its number.
    pub fn add_region(&mut self, region: &Region) -> Result<usize, Error> {
        let number = self.polygons.add_region(region)?;
        self.note(number, &Lines::default(), (region.precision, 2));
        Ok(number)
    }

    fn note(&mut self, number: usize, lines: &Lines, (precision, dimension): (Precision, u8)) {
        self.lines.append(lines);
        if !lines.is_empty() {
            self.coarsest_of_lines = self.coarsest_of_lines.min(precision);
        }
        self.feature_of_path.resize(self.lines.ends.len(), number as u32);
        (self.precision, self.dimension) =
            (self.precision.max(precision), self.dimension.max(Some(dimension)));
    }

    fn note_flat_edges(&mut self, lines: &Lines, flat: &FlatEdges) {
        self.line_edges.include(flat, lines.has_edges());
        self.line_edges.added.extend(lines.places.iter().filter(|place| flat.is_added(place)));
    }

    fn flat_edges_of_lines(&self) -> FlatEdges {
        self.line_edges.with_added(&mut self.line_edges.added.iter().copied())
    }

    fn shape_of(&self, region: Region, lines: Lines) -> Shape {
        Shape::of_parts(region, lines, self.precision).typed(self.dimension.unwrap_or(2))
    }

    fn features(&self) -> Result<Vec<Shape>, Error> {
        let flat = self.flat_edges_of_lines();
        let feature = |number: usize| {
            let first_of =
                |feature| self.feature_of_path.partition_point(|&own| (own as usize) < feature);
            let mut lines = Lines::default();
            for path in first_of(number)..first_of(number + 1) {
                lines.add_path(&self.lines, span(&self.lines.ends, path));
            }
            let own =
                Shape::of_layer(&self.polygons.subset(&[number as u32]), lines, self.precision)?;
            Ok(own.with_lines_of(&flat))
        };
        (0..self.polygons.len()).map(feature).collect()
    }

    /// The union, with lines that are as they came unless `dissolves`.
    fn gathered(&self, dissolves: bool) -> Result<Shape, Error> {
        let (mut lines, flat) = (self.lines.clone(), self.flat_edges_of_lines());
        if dissolves && !lines.is_empty() {
            let all = self.shape_of(Region::empty(), lines).with_lines_of(&flat);
            lines = all.joined_to(&all)?.dissolved_lines()?;
        }
        let region = match self.polygons.len() {
            1 if !lines.is_empty() => self.polygons.repaired()?,
            _ => self.polygons.union()?,
        };
        let all = self.shape_of(region, lines).without_covered_parts()?;
        Ok(all.with_lines_of(&flat).typed(self.dimension.unwrap_or(2)))
    }

    /// What is in any feature. Where lines run along each other, the first stays.
    pub fn union(&self) -> Result<Shape, Error> {
        self.gathered(true)
    }

    /// The [buffer](Surface::buffer) of its union, in one pass.
    ///
    /// # Errors
    /// As there.
    pub fn buffer(
        &self,
        surface: &Surface,
        distance: f64,
        tolerance: Option<f64>,
    ) -> Result<Shape, Error> {
        surface.buffer(&self.gathered(false)?, distance, tolerance)
    }

    /// The shape that its [`buffer`](Self::buffer) is that of.
    #[doc(hidden)]
    pub fn into_source(self) -> Result<Shape, Error> {
        self.gathered(false)
    }

    fn folded(&self, operation: Operation) -> Result<Shape, Error> {
        // In pairs, so that each line is cut about log n times.
        let mut shapes = self.features()?;
        while shapes.len() > 1 {
            let combine = |pair: &[Shape]| {
                pair.get(1)
                    .map_or_else(|| Ok(pair[0].clone()), |other| pair[0].overlay(other, operation))
            };
            shapes = shapes.chunks(2).map(combine).collect::<Result<_, _>>()?;
        }
        Ok(shapes.pop().unwrap_or_default())
    }

    /// What is in every feature. Of none, that is the whole sphere.
    pub fn intersection(&self) -> Result<Shape, Error> {
        if self.lines.is_empty() {
            self.polygons.intersection().map(Shape::from)
        } else {
            self.folded(Operation::Intersection)
        }
    }

    /// What is in an odd number of features.
    pub fn xor(&self) -> Result<Shape, Error> {
        if self.lines.is_empty() {
            self.polygons.xor().map(Shape::from)
        } else {
            self.folded(Operation::Xor)
        }
    }

    /// Combines the union of this layer with that of another, as [`Shape::overlay`] does.
    pub fn overlay(&self, other: &Self, operation: Operation) -> Result<Shape, Error> {
        if self.lines.is_empty() && other.lines.is_empty() {
            let dimension =
                empty_dimension(operation, [self, other].map(|layer| layer.dimension.unwrap_or(2)));
            return Ok(
                Shape::from(self.polygons.overlay(&other.polygons, operation)?).typed(dimension)
            );
        }
        self.gathered(self.polygons.len() > 1)?
            .overlay(&other.gathered(other.polygons.len() > 1)?, operation)
    }

    /// What each feature shares with each of another layer, by the first and then by the second.
    ///
    /// A line that only touches a polygon has no piece there. Two lines that cross have a point.
    pub fn pieces(&self, other: &Self) -> Result<Vec<Piece>, Error> {
        let have_polygons = [self, other].iter().all(|layer| layer.dimension == Some(2));
        let regions =
            if have_polygons { self.polygons.pieces(&other.polygons)? } else { Vec::new() };
        let mut pieces = self.pieces_of(regions, other);
        if self.lines.is_empty() && other.lines.is_empty() {
            return Ok(pieces);
        }
        let (index, count) = (ShapeIndex::new(other.features()?), pieces.len());
        for (first, own) in self.features()?.iter().enumerate() {
            for second in index.candidates(own, 0.0) {
                let theirs = &index.shapes()[second];
                let lines = own.lines_of(Operation::Intersection, theirs, Meetings::WithLines)?;
                if lines.is_empty() {
                    continue;
                }
                let with = |region: Region| {
                    let precision = self.precision.max(other.precision);
                    Shape::of_parts(region, lines, precision).made_of([own, theirs])
                };
                match pieces[..count].binary_search_by_key(&[first, second], Piece::features) {
                    Ok(at) => pieces[at].shape = with(pieces[at].shape.region.clone()),
                    Err(_) => pieces.push(Piece { first, second, shape: with(Region::empty()) }),
                }
            }
        }
        sort_stably(&mut pieces, &|a, b| a.features().cmp(&b.features()));
        Ok(pieces)
    }

    fn pieces_of(&self, regions: Vec<(Overlap, Region)>, other: &Self) -> Vec<Piece> {
        let precision = self.precision.max(other.precision);
        let piece = |(Overlap { first, second, .. }, region)| Piece {
            first,
            second,
            shape: Shape::of_parts(region, Lines::default(), precision),
        };
        regions.into_iter().map(piece).collect()
    }

    /// The [pieces](Self::pieces) of the polygons, and for each feature of this layer and then of the other
    /// what of its polygons is outside the opposite layer. All that are neighbours have the same vertices.
    #[doc(hidden)]
    pub fn partition(&self, other: &Self) -> Result<(Vec<Piece>, Vec<Region>), Error> {
        let (pieces, rests) = self.polygons.partition(&other.polygons, true)?;
        Ok((self.pieces_of(pieces, other), rests))
    }
}

impl Piece {
    fn features(&self) -> [usize; 2] {
        [self.first, self.second]
    }
}

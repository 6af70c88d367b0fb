//! The one engine of all operations: the rings of one or two layers as constraints of a
//! triangulation, and the features that hold each of its domains.
//!
//! 1. The arrangement snaps crossings.
//! 2. [`near`] bends edges through the vertices beside them, and [`merge`] unites crossings at one point.
//! 3. [`domains`] passes winding numbers from domain to domain.
//! 4. [`boundary`] traces some domains, and [`straighten`] drops vertices.
//! 5. [`places`] gives each vertex degrees with which the rings are still valid.
//!
//! [`margins`] says how far each step can move an edge. Doubles only propose what to join, merge or
//! drop within those margins, and the mesh makes or refuses each new link exactly.

mod boundary;
pub(crate) mod domains;
pub(crate) mod margins;
mod merge;
mod near;
pub(crate) mod operand;
pub(crate) mod places;
mod straighten;
mod winding;

pub(crate) use boundary::{Finish, Traced, Tracer, select};
pub(crate) use operand::Operand;

use crate::cancellation;
use crate::delaunay::Builder;
use crate::delaunay::constraints::Arrangement;
use crate::delaunay::storage::grid::Role;
use crate::delaunay::storage::topology::NONE;
use crate::geometry::doubles::{Doubles, cross, dot, length, minus, plus, unit};
use crate::lists::spans;
use crate::{Error, LatLon, Precision, SpherePoint};
use alloc::{vec, vec::Vec};
use margins::{FAN_CLEARANCE, SNAP_SHIFT};
use places::NO_PLACE;

/// Points that lie in no hemisphere, and on no line that maps favour.
const SPREAD_POINTS: [([i64; 3], i64); 4] =
    [([23, 24, 36], 49), ([-36, -23, 24], 49), ([24, -36, -23], 49), ([-23, 36, -24], 49)];

/// Up to this many crossings cost less than a search for redundant features would. Under a fuzzer it is
/// 0, so that small inputs reach that search.
const SPARE_CROSSINGS: usize = if cfg!(fuzzing) { 0 } else { 20_000 };

/// Which vertices join the edges beside them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Joining {
    All,
    /// Not where the vertex and both ends were given exactly, since snapping moved none of them.
    /// That is how a result is written, so a repair leaves it alone.
    Inexact,
    /// Only those within [`margins::SEPARATION`], for rings that are valid however thin they are. No
    /// crossing is merged either.
    Unavoidable,
    /// As `Unavoidable`, for an overlay that is not traced. The pairs that stay near each other are not listed.
    Untraced,
    /// None, for the rings of one region.
    None,
}

/// How an overlay is built.
#[derive(Clone, Copy)]
pub(crate) struct Setup<'a> {
    pub(crate) joining: Joining,
    /// If any, it fails once the crossings far outnumber the vertices and so many more.
    pub(crate) spare_crossings: Option<usize>,
    /// Whether to add vertices so that faces cover the whole sphere.
    pub(crate) covers_sphere: bool,
    /// Edges of lines, which change no winding number. One with equal ends is a point.
    pub(crate) line_edges: &'a [[SpherePoint; 2]],
}

impl From<Joining> for Setup<'_> {
    fn from(joining: Joining) -> Self {
        Self { joining, spare_crossings: None, covers_sphere: false, line_edges: &[] }
    }
}

/// A vertex and a link that does not end at it.
#[derive(Clone, Copy)]
struct Pair {
    /// The lower end first.
    link: [u32; 2],
    vertex: u32,
    distance: f64,
}

/// Segment i starts at point i of the layers, taken one after the other, and the edges of lines
/// follow those. Features are numbered likewise.
#[derive(Clone)]
pub(crate) struct Overlay {
    pub(crate) arrangement: Arrangement<i64>,
    /// Each vertex in doubles.
    pub(crate) rough: Vec<Doubles>,
    /// The vertex of each point of the layers.
    pub(crate) vertex_of: Vec<u32>,
    /// 2^-e.
    step: f64,
    /// All pairs that are within [`margins::CLEARANCE`], sorted by link, unless it is [untraced](Joining::Untraced).
    near: Vec<Pair>,
    has_joined: bool,
    pub(crate) domains: domains::Domains,
    /// The number of the second layer's first feature, and of all features.
    pub(crate) feature_ends: [u32; 2],
}

fn arrange(layers: &[&Operand], setup: Setup<'_>) -> Result<(Arrangement<i64>, Vec<u32>), Error> {
    let precision = layers.iter().map(|layer| layer.precision).max();
    let mut builder = Builder::new(precision.unwrap_or(Precision::MIN))?;
    for layer in layers {
        builder.plan.threads = builder.plan.threads.max(layer.threads);
        let first = builder.point_count();
        layer.points.iter().try_for_each(|point| builder.add_point(point).map(drop))?;
        for ring in spans(&layer.ring_ends) {
            for (from, to) in ring.clone().zip(ring.clone().skip(1).chain([ring.start])) {
                builder.add_constraint(first + from, first + to)?;
            }
        }
    }
    for [from, to] in setup.line_edges {
        let ends = [builder.add_point(from)?, builder.add_point(to)?];
        builder.add_constraint(ends[0], ends[1])?;
    }
    for &(numerators, denominator) in SPREAD_POINTS.iter().filter(|_| setup.covers_sphere) {
        builder.add_point(&SpherePoint::trusted(numerators, denominator))?;
    }
    if let Some(spare) = setup.spare_crossings {
        let most =
            (2 * builder.point_count()).saturating_add(SPARE_CROSSINGS).saturating_add(spare);
        builder.capacity = builder.capacity.min(most);
    }
    cancellation::check()?;
    builder.build_arrangement(&mut |_| cancellation::check())
}

impl Overlay {
    pub(crate) fn new(layers: &[&Operand], setup: Setup<'_>) -> Result<Self, Error> {
        let (arrangement, vertex_of) = arrange(layers, setup)?;
        let (rough, step) =
            (arrangement.mesh.rough_vertices(), margins::step(arrangement.precision));
        let count = |layers: &[&Operand]| layers.iter().map(|layer| layer.len() as u32).sum();
        let mut overlay = Self {
            arrangement,
            rough,
            vertex_of,
            step,
            near: Vec::new(),
            has_joined: false,
            domains: domains::Domains::default(),
            feature_ends: [count(&layers[..1]), count(layers)],
        };
        cancellation::check()?;
        overlay.join_near_vertices(layers, setup.joining);
        cancellation::check()?;
        match overlay.wide_face() {
            Some(face) => overlay.domains = overlay.find_domains(layers, face),
            // The rings lie on one great circle, or as good as.
            None if !setup.covers_sphere => {
                return Self::new(layers, Setup { covers_sphere: true, ..setup });
            }
            None => unreachable!("faces that cover the sphere are not all thin"),
        }
        cancellation::check().map(|()| overlay)
    }

    #[inline]
    pub(crate) fn at(&self, vertex: u32) -> Doubles {
        self.rough[vertex as usize]
    }

    pub(crate) fn point(&self, vertex: u32) -> SpherePoint {
        self.arrangement.mesh.sites.point(vertex).into_owned()
    }

    /// Whether any vertex was joined or merged, or is left near a link.
    pub(crate) fn is_crowded(&self) -> bool {
        self.has_joined || !self.near.is_empty()
    }

    /// Each vertex that is left near a link, with that link.
    pub(crate) fn near_pairs(&self) -> impl Iterator<Item = (u32, [u32; 2])> {
        self.near.iter().map(|pair| (pair.vertex, pair.link))
    }

    /// Whether a vertex is in the mesh, and has not been merged into another.
    fn is_present(&self, vertex: u32) -> bool {
        self.arrangement.mesh.sites.role(vertex) != Role::Absent
    }

    /// The square of a face's volume, and that of its longest side. Their ratio is at most the square of
    /// the least height of a corner over the opposite side's great circle.
    #[inline]
    fn squared_volume_and_side(&self, face: u32) -> (f64, f64) {
        let [a, b, c] = self.arrangement.mesh.topology.corners(face);
        let (a, b, c) = (self.at(a), self.at(b), self.at(c));
        let (first, second, third) = (minus(b, a), minus(c, a), minus(c, b));
        let volume = dot(a, cross(first, second));
        let longer =
            |most: f64, side: Doubles| if dot(side, side) > most { dot(side, side) } else { most };
        (volume * volume, longer(longer(dot(first, first), second), third))
    }

    /// Whether a corner of the face may be nearer than this to the opposite side's great circle.
    #[inline]
    fn is_thinner_than(&self, face: u32, height: f64) -> bool {
        let (volume, side) = self.squared_volume_and_side(face);
        volume < height * height * side
    }

    /// The centre of a face. Its height over each side is at least a third of the opposite corner's.
    pub(crate) fn centre_of(&self, face: u32) -> Doubles {
        let [a, b, c] = self.arrangement.mesh.topology.corners(face).map(|corner| self.at(corner));
        unit(plus(plus(a, b), c))
    }

    /// A face whose centre is [`FAN_CLEARANCE`] from its sides.
    fn wide_face(&self) -> Option<u32> {
        self.arrangement.mesh.faces().find(|&face| !self.is_thinner_than(face, 3.0 * FAN_CLEARANCE))
    }

    /// For each domain a face whose centre is this far from its sides, or else its widest face. Faces
    /// must cover the sphere.
    pub(crate) fn wide_face_of_each_domain(&self, clearance: f64) -> Vec<u32> {
        let mut best = vec![(-1.0, NONE); self.domains.count()];
        for face in self.arrangement.mesh.faces() {
            let best = &mut best[self.domains.of(face) as usize];
            if best.0 < 9.0 * clearance * clearance {
                let (volume, side) = self.squared_volume_and_side(face);
                let square = volume / side.max(f64::MIN_POSITIVE);
                *best = if square > best.0 { (square, face) } else { *best };
            }
        }
        best.into_iter().map(|best| best.1).collect()
    }

    /// The degrees that each vertex came with. Of several the least, whatever the layers' order.
    fn given_places(&self, layers: &[&Operand]) -> Vec<LatLon> {
        self.chosen_places(layers, layers.iter().flat_map(|layer| &layer.places))
    }

    /// The degrees of each vertex, chosen from `given`, which has a place for each point of the overlay.
    pub(crate) fn chosen_places<'a>(
        &self,
        layers: &[&Operand],
        given: impl Iterator<Item = &'a LatLon>,
    ) -> Vec<LatLon> {
        let is_mixed = layers.iter().any(|layer| layer.coarsest < self.arrangement.precision);
        let mut places = vec![NO_PLACE; self.rough.len()];
        for (&new, &vertex) in given.zip(&self.vertex_of) {
            let old = &mut places[vertex as usize];
            let order = || new.lat.total_cmp(&old.lat).then(new.lon.total_cmp(&old.lon));
            // A place that was good enough for a coarser grid may not be for this one.
            let is_near =
                || length(minus(new.to_vector(), self.at(vertex))) < SNAP_SHIFT * self.step;
            if !new.lon.is_nan()
                && (!is_mixed || is_near())
                && (old.lon.is_nan() || order().is_lt())
            {
                *old = new;
            }
        }
        places
    }
}

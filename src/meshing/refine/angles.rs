//! Delaunay refinement, which gives the bounds on angles: Chew's second algorithm, with Üngör's
//! off-centres and Ruppert's concentric shells.
//!
//! A face with an angle under 30° has a circumradius above its shortest side. So its off-centre is
//! no nearer to any vertex than that side is long, and on the whole sphere no edge ever gets shorter
//! than the shortest so far. Where the off-centre encroaches on a link, the link is split instead, and
//! the free vertices in its diametral circle go. Shewchuk has shown that this ends for bounds up to
//! 26.5° if no corner is under 60°. For any input it ends because of `LEAST_DISTANCE`: links are
//! split finitely often, and between two splits vertices are only added, each with room about it.

use super::cavity::Outcome;
use super::{Kind, Refiner};
use crate::geometry::doubles::{dot, minus};
use crate::meshing::MeshError;
use crate::meshing::shape::{Triangle, corner_angle};
use crate::word::sqrt;
use alloc::{collections::BinaryHeap, vec, vec::Vec};
use core::cmp::Reverse;

/// The squares of the sines of 30.05° and of 25.05°.
const SPHERE_BOUND: f64 = 0.250_76;
const REGION_BOUND: f64 = 0.179_28;

/// The same for 32°, which a face gets if the new vertex is so many spacings from all others.
const WANTED_BOUND: f64 = 0.28;
const CLEARANCE: f64 = 0.55;

/// In spacings.
const LARGEST_RADIUS: f64 = 0.85;

/// 25.05°: no mesh can fill a sharper corner.
const SHARP: f64 = 0.437_2;

/// A sharp corner of the boundary is filled with good faces but for its tip. Below 0.9° that takes
/// too many, so there they stay thin where it is narrower than this many spacings.
const NEEDLE: f64 = 0.015_7;
const NARROWEST: f64 = 1.0 / 64.0;

/// Faces by their shortest side, the shortest first.
type Queue = BinaryHeap<Reverse<(u32, [u32; 3])>>;

pub(super) enum Aim {
    SizeAndShape,
    /// Only what is promised.
    Guarantee,
}

#[derive(Clone, Copy)]
struct Bounds {
    /// The square of the sine that the least angle must have.
    required: f64,
    /// The same, where there is room.
    wanted: f64,
    /// The circumradius, in spacings.
    largest: f64,
}

impl Refiner<'_> {
    /// The square of the sine of a face's least angle, flat or on the sphere. The second is the
    /// smaller only if two angles differ by over 90°: near 25°, by a share of 0.24 times the radius².
    #[inline]
    fn least_sine(&self, triangle: &Triangle) -> f64 {
        let allowance =
            if self.segments.is_empty() { 0.0 } else { 0.4 * triangle.squared_radius() };
        triangle.squared_least_sine() / (1.0 + allowance.min(1.0))
    }

    fn enqueue(&self, edge: u32, bounds: Bounds, queue: &mut Queue) {
        let (triangle, mut corners) = (self.triangle(edge), self.mesh.topology.corners(edge));
        let (side, largest) = (triangle.shortest_side(), bounds.largest * self.spacing(corners));
        let is_poor = self.least_sine(&triangle) < bounds.wanted;
        if (is_poor || triangle.squared_radius() > largest * largest) && self.is_inside(edge) {
            corners.rotate_left(side);
            queue.push(Reverse(((triangle.squares[side] as f32).to_bits(), corners)));
        }
    }

    /// Whether a face, from its shortest side on, is thin because of a sharp corner.
    fn is_in_sharp_corner(&self, corners @ [a, b, c]: [u32; 3], triangle: &Triangle) -> bool {
        if corners.iter().any(|&corner| self.kind(corner) == Kind::Free) {
            return false;
        }
        if self.piece([b, c]).is_some() && self.piece([c, a]).is_some() {
            return true;
        }
        let segments = corners.map(|corner| {
            let pieces =
                self.mesh.neighbours(corner).filter_map(|other| self.piece([corner, other]));
            Vec::from_iter(pieces.map(|piece| piece.segment))
        });
        let is_narrow = sqrt(triangle.squares[0]) < NARROWEST * self.spacing(corners);
        let holds_face = |pair: [u32; 2]| {
            let [first, second] = pair.map(|segment| self.segments[segment as usize]);
            let Some(&tip) = first.ends.iter().find(|end| second.ends.contains(end)) else {
                return false;
            };
            let [from, to] = [first, second].map(|s| self.at(s.ends[0] ^ s.ends[1] ^ tip));
            let angle =
                corner_angle(self.at(tip), from, to).min(corner_angle(self.at(tip), to, from));
            // Along a kept line, finer faces on one side would split the corner from the other.
            let is_two_sided = first.line.is_some() || second.line.is_some();
            ((is_narrow && angle < NEEDLE) || (is_two_sided && angle < SHARP))
                && segments.iter().all(|own| pair.iter().any(|segment| own.contains(segment)))
        };
        let others = || segments[1].iter().chain(&segments[2]);
        segments[0].iter().any(|&s| others().any(|&t| s != t && holds_face([s, t])))
    }

    /// Splits a link and clears its diametral circle. Returns the vertices whose faces changed.
    fn split_encroached(&mut self, link: [u32; 2]) -> Result<Vec<u32>, MeshError> {
        let Some(middle) = self.split(link, 0.5)? else { return Ok(Vec::new()) };
        let ([a, b], mut changed) = (link.map(|end| self.at(end)), vec![middle]);
        loop {
            let is_near = |&vertex: &u32| {
                let at = self.at(vertex);
                self.kind(vertex) == Kind::Free && dot(minus(a, at), minus(b, at)) < 0.0
            };
            let Some(vertex) = self.mesh.neighbours(middle).find(is_near) else {
                return Ok(changed);
            };
            changed.extend(self.mesh.neighbours(vertex));
            self.remove(vertex);
        }
    }

    /// Returns the vertices whose faces changed.
    fn improve(&mut self, edge: u32, bounds: Bounds) -> Result<Vec<u32>, MeshError> {
        let (triangle, corners) = (self.triangle(edge), self.mesh.topology.corners(edge));
        let (shortest, spacing) = (sqrt(triangle.squares[0]), self.spacing(corners));
        let is_required = self.least_sine(&triangle) < bounds.required
            && !self.is_in_sharp_corner(corners, &triangle);
        // Legs of 1.12 to 1.75 sides give a height of at least one, and an angle of at least 33°.
        let leg = spacing.clamp(1.12 * shortest, 1.75 * shortest);
        let is_large =
            triangle.squared_radius() > bounds.largest * bounds.largest * spacing * spacing;
        let target =
            self.off_centre(edge, &triangle, if is_large && !is_required { 1.0 } else { leg });
        let clearance = CLEARANCE * spacing.min(self.spacing_at(target));
        match self.insert(edge, target, if is_required { 0.0 } else { clearance })? {
            Outcome::Inserted(vertex) => Ok(vec![vertex]),
            Outcome::Encroaches(link) if is_required => self.split_encroached(link),
            _ => Ok(Vec::new()),
        }
    }

    pub(super) fn refine_angles(&mut self, aim: Aim) -> Result<(), MeshError> {
        let required = if self.segments.is_empty() { SPHERE_BOUND } else { REGION_BOUND };
        let bounds = match aim {
            Aim::SizeAndShape => Bounds { required, wanted: WANTED_BOUND, largest: LARGEST_RADIUS },
            Aim::Guarantee => Bounds { required, wanted: required, largest: f64::INFINITY },
        };
        let mut queue = Queue::new();
        // A face that was passed over can become open to improvement, so the last sweep does nothing.
        loop {
            self.mesh.faces().for_each(|edge| self.enqueue(edge, bounds, &mut queue));
            let mut is_done = true;
            while let Some(entry @ Reverse((_, [a, b, c]))) = queue.pop() {
                let topology = &self.mesh.topology;
                let exists = self.kind(a) != Kind::Unused && self.kind(b) != Kind::Unused;
                let edge = exists.then(|| topology.find_edge(a, b).ok()).flatten();
                let Some(edge) = edge.filter(|&e| topology.apex(e) == c && self.is_inside(e))
                else {
                    continue;
                };
                let changed = self.improve(edge, bounds)?;
                is_done &= changed.is_empty();
                queue.extend(changed.first().map(|_| entry));
                for vertex in changed.into_iter().filter(|&v| self.kind(v) != Kind::Unused) {
                    self.mesh
                        .topology
                        .spokes(vertex)
                        .for_each(|e| self.enqueue(e, bounds, &mut queue));
                }
            }
            if is_done {
                return Ok(());
            }
        }
    }
}

//! One cell of a diagram.

use super::Voronoi;
use crate::geometry::doubles::{Doubles, cross, dot, length, minus, plus, scaled, unit};
use crate::lists::edges;
use crate::overlay::margins::LONGEST_EDGE_COSINE;
use crate::region::measure::moment;
use crate::{SpherePoint, Word};
use alloc::vec::Vec;
use core::fmt;

/// The points that are at least as near to one site as to any other.
pub struct Cell<'a, W = i64> {
    pub(super) diagram: &'a Voronoi<W>,
    pub(super) vertex: u32,
}

impl<W> Clone for Cell<'_, W> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<W> Copy for Cell<'_, W> {}

impl<W: Word> fmt::Debug for Cell<'_, W> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Cell({})", self.index())
    }
}

/// The middle of a cell's edge, which runs counter-clockwise and may span half a turn. `across` is
/// the chord from the site to its neighbour. The neighbour gets the very same doubles.
pub(super) fn middle_of_edge([from, to]: [Doubles; 2], across: Doubles) -> Doubles {
    unit(if dot(from, to) > 0.0 { plus(from, to) } else { cross(across, minus(to, from)) })
}

impl<'a, W: Word> Cell<'a, W> {
    /// Its number, from 0.
    pub fn index(self) -> usize {
        self.vertex as usize - 1
    }

    /// Its site.
    ///
    /// ```
    /// # use ratsphere::{SpherePoint, voronoi::Voronoi};
    /// let sites: [SpherePoint; 2] = ["0 0 1".parse()?, "1 0 0".parse()?];
    /// let diagram = Voronoi::new(sites, 1)?;
    /// let cell = diagram.cell(diagram.cell_of(0).unwrap().index()).unwrap();
    /// assert!(cell.site() == sites[0] && (cell.centroid()[2] - 0.5_f64.sqrt()).abs() < 1e-15);
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn site(self) -> SpherePoint<3, W> {
        self.diagram.mesh.sites.point(self.vertex).into_owned()
    }

    /// The half-edges from the site that stand for an edge of positive length. That edge runs from
    /// the corner on the half-edge's right to the one on its left.
    #[inline]
    pub(super) fn spokes(self) -> impl Iterator<Item = u32> + Clone + 'a {
        let (diagram, topology) = (self.diagram, &self.diagram.mesh.topology);
        topology.spokes_from(diagram.first_spoke(self.vertex)).filter(move |&spoke| {
            diagram.corner_of(spoke) != diagram.corner_of(topology.twin(spoke))
        })
    }

    /// The numbers of its [corners](Voronoi::corners), counter-clockwise from outside.
    pub fn corners(self) -> impl Iterator<Item = usize> + Clone + 'a {
        let arrays = &self.diagram.arrays;
        let [start, end] = [0, 1].map(|side| arrays.offsets[self.index() + side] as usize);
        arrays.entries[start..end].iter().map(|&corner| corner as usize)
    }

    /// The numbers of the cells that share an edge with it. Each is across the edge that starts at
    /// the corner in the same position.
    pub fn neighbours(self) -> impl Iterator<Item = usize> + Clone + 'a {
        let only_other = (self.diagram.cells().len() == 2).then(|| 1 - self.index());
        self.spokes()
            .map(move |spoke| self.diagram.mesh.topology.target(spoke) as usize - 1)
            .chain(only_other)
    }

    /// The same from either end, but for its sign.
    pub(super) fn chord_to(self, other: u32) -> Doubles {
        let probe = |vertex| self.diagram.mesh.sites.probe(vertex);
        let chord = probe(self.vertex.min(other)).chord_to(probe(self.vertex.max(other)));
        scaled(chord, if self.vertex < other { 1.0 } else { -1.0 })
    }

    /// The corners, with more points between them so that no edge is much over 90°.
    pub(crate) fn outline(self) -> Vec<Doubles> {
        let (diagram, topology) = (self.diagram, &self.diagram.mesh.topology);
        if diagram.cells().len() == 2 {
            let pole @ [x, y, z] = unit(self.chord_to(3 - self.vertex));
            let first = unit(if x.abs() > z.abs() { [-y, x, 0.0] } else { [0.0, -z, y] });
            let second = cross(first, pole);
            return [first, second, scaled(first, -1.0), scaled(second, -1.0)].into();
        }
        let mut points = Vec::new();
        for spoke in self.spokes() {
            let ends @ [from, to] = [topology.twin(spoke), spoke]
                .map(|edge| diagram.corners[diagram.corner_of(edge) as usize]);
            points.push(from);
            if dot(from, to) < LONGEST_EDGE_COSINE {
                points.push(middle_of_edge(ends, self.chord_to(topology.target(spoke))));
            }
        }
        points
    }

    /// The direction of its centre of mass, as a unit vector. For the only cell, that is its site.
    pub fn centroid(self) -> [f64; 3] {
        let (site, outline) = (self.diagram.mesh.sites.rough(self.vertex), self.outline());
        let term = |[from, to]: [Doubles; 2]| moment(site, minus(from, site), minus(to, site));
        let sum = edges(&outline).map(term).fold([0.0; 3], plus);
        // A cell that is too thin for its corners' doubles has no better centre than its site.
        let perimeter: f64 = edges(&outline).map(|[from, to]| length(minus(to, from))).sum();
        if length(sum) > 1e-14 * perimeter { unit(sum) } else { site }
    }
}

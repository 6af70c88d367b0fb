//! The triangles that fill a region.

use super::{Layer, Region};
use crate::Error;
use crate::delaunay::storage::topology::GHOST;
use crate::geometry::doubles::{dot, minus, plus, unit};
use crate::overlay::{Joining, Overlay, Setup};
use alloc::{collections::BTreeMap, vec, vec::Vec};

/// Splitting stops here, so that a slip in the length cannot exhaust the memory.
const MOST_SPLITS: usize = 1 << 24;

/// Triangles for drawing, which meet edge to edge.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Triangles {
    /// Unit vectors, rounded.
    pub points: Vec<[f64; 3]>,
    /// Corners, counter-clockwise from outside.
    pub faces: Vec<[u32; 3]>,
}

impl Triangles {
    /// Halves each edge that is too long. Both of its faces do so, so they still meet.
    fn split(&mut self, longest_angle: f64) -> Result<(), Error> {
        let longest_chord = 2.0 * libm::sin(longest_angle.min(core::f64::consts::PI) / 2.0);
        let (mut waiting, mut middles) = (core::mem::take(&mut self.faces), BTreeMap::new());
        while let Some(mut face) = waiting.pop() {
            let at = |corner: usize| self.points[face[corner % 3] as usize];
            let square =
                |side: usize| dot(minus(at(side), at(side + 1)), minus(at(side), at(side + 1)));
            let side = (0..3).max_by(|&a, &b| square(a).total_cmp(&square(b))).unwrap_or(0);
            if square(side) <= longest_chord * longest_chord {
                self.faces.push(face);
                continue;
            }
            let middle = unit(plus(at(side), at(side + 1)));
            face.rotate_left(side);
            let [a, b, c] = face;
            let middle = *middles.entry([a.min(b), a.max(b)]).or_insert_with(|| {
                self.points.push(middle);
                self.points.len() as u32 - 1
            });
            if middles.len() > MOST_SPLITS {
                return Err(Error::TooManyTriangles);
            }
            waiting.extend([[a, middle, c], [middle, b, c]]);
        }
        Ok(())
    }
}

impl Region {
    /// Triangles that fill the region. For drawing on a globe, give the longest edge in radians.
    ///
    /// # Errors
    /// [`Error::TooManyTriangles`] if that length is too small, or not positive.
    ///
    /// ```
    /// # use ratsphere::region::Region;
    /// let octant = Region::from_ring(&["1 0 0".parse()?, "0 1 0".parse()?, "0 0 1".parse()?])?;
    /// assert_eq!(octant.triangles(None)?.faces.len(), 1);
    /// assert!(octant.triangles(Some(0.1))?.faces.len() > 300);
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn triangles(&self, longest_edge: Option<f64>) -> Result<Triangles, Error> {
        let is_possible = |edge: f64| edge > 0.0 && self.area < edge * edge * MOST_SPLITS as f64;
        if !longest_edge.is_none_or(is_possible) {
            return Err(Error::TooManyTriangles);
        }
        let mut triangles = self.constrained_triangles(false)?;
        longest_edge.map_or(Ok(()), |edge| triangles.split(edge)).map(|()| triangles)
    }

    /// The region's faces in a triangulation of its rings. With `covers_sphere`, or if the region has the
    /// outside of their hull, a few more points keep each face far from being a hemisphere.
    pub(crate) fn constrained_triangles(&self, covers_sphere: bool) -> Result<Triangles, Error> {
        let (layer, mut triangles) = (Layer::of(self)?, Triangles::default());
        for covers_sphere in [covers_sphere, true] {
            let overlay =
                Overlay::new(&[&layer.operand], Setup { covers_sphere, ..Joining::None.into() })?;
            let (mesh, mut is_inside) =
                (&overlay.arrangement.mesh, vec![false; overlay.domains.count()]);
            overlay
                .domains_where(|[count, _]| count > 0)
                .into_iter()
                .for_each(|domain| is_inside[domain as usize] = true);
            let is_inside = |edge: &u32| is_inside[overlay.domains.of(*edge) as usize];
            if mesh.topology.spokes(GHOST).next().as_ref().is_some_and(is_inside) {
                continue;
            }
            let mut numbers = vec![None; overlay.rough.len()];
            let mut number = |vertex: u32| {
                *numbers[vertex as usize].get_or_insert_with(|| {
                    triangles.points.push(overlay.at(vertex));
                    triangles.points.len() as u32 - 1
                })
            };
            triangles.faces = mesh
                .faces()
                .filter(is_inside)
                .map(|face| mesh.topology.corners(face).map(&mut number))
                .collect();
            break;
        }
        Ok(triangles)
    }
}

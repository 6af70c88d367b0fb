//! Edits a triangulation at random beside a model of what it must contain.

use super::oracle::{dot, parse, turn};
use num_traits::Signed;
use ratsphere::delaunay::{ConstraintId, Location, Triangulation, VertexId};
use ratsphere::num_rational::BigRational;
use ratsphere::{Error, SpherePoint};

pub struct Editor {
    pub mesh: Triangulation<i64, String>,
    points: Vec<(VertexId, SpherePoint)>,
    constraints: Vec<(ConstraintId, [VertexId; 2])>,
}

impl Editor {
    pub fn new(mesh: Triangulation<i64, String>) -> Self {
        Self { mesh, points: Vec::new(), constraints: Vec::new() }
    }

    /// `action` chooses what to do, with `point` or with the things that `picks` number.
    pub fn edit(&mut self, action: u8, point: SpherePoint, picks: [usize; 2]) {
        match action % 8 {
            3..=4 if !self.points.is_empty() => {
                let [(from, a), (to, b)] = picks.map(|pick| self.points[pick % self.points.len()]);
                match self.mesh.insert_constraint(from, to) {
                    Ok(constraint) => self.constraints.push((constraint, [from, to])),
                    Err(error) => assert!(error == Error::Antipodal && a == b.antipode()),
                }
            }
            5 if !self.constraints.is_empty() => self.remove_constraint(picks[0]),
            6 if !self.points.is_empty() => self.remove_point(picks[0]),
            7 => self.query(&point),
            _ => {
                let vertex = self.mesh.insert_with_data(&point, point.to_string()).unwrap();
                self.points.retain(|&(other, _)| other != vertex);
                self.points.push((vertex, point));
            }
        }
        assert_eq!(self.mesh.validate(), Ok(()));
        assert_eq!(
            self.mesh.vertices().filter(|&vertex| !self.mesh.is_crossing(vertex)).count(),
            self.points.len()
        );
        assert!(self.points.iter().all(|&(vertex, point)| self.mesh.point(vertex) == Some(point)));
        assert_eq!(self.mesh.constraint_count(), self.constraints.len());
        for &(constraint, ends) in &self.constraints {
            assert_eq!(
                [self.mesh.chain(constraint).next(), self.mesh.chain(constraint).last()],
                ends.map(Some)
            );
        }
    }

    fn remove_constraint(&mut self, pick: usize) {
        let (constraint, _) = self.constraints.swap_remove(pick % self.constraints.len());
        assert_eq!(self.mesh.remove_constraint(constraint), Ok(()));
        assert_eq!(self.mesh.remove_constraint(constraint), Err(Error::UnknownConstraint));
    }

    fn remove_point(&mut self, pick: usize) {
        let index = pick % self.points.len();
        let (vertex, point) = self.points[index];
        if self.constraints.iter().any(|(_, ends)| ends.contains(&vertex)) {
            return assert_eq!(self.mesh.remove(vertex), Err(Error::VertexInUse));
        }
        assert_eq!(self.mesh.remove(vertex), Ok(point.to_string()));
        self.points.swap_remove(index);
    }

    fn query(&self, point: &SpherePoint) {
        let (mesh, exact) = (&self.mesh, parse(point));
        let at = |vertex| parse(mesh.point(vertex).unwrap());
        let nearest = mesh.vertices().min_by_key(|&vertex| {
            -BigRational::new(dot(&at(vertex)[..3], &exact), at(vertex)[3].clone())
        });
        assert_eq!(mesh.nearest_vertex(point), nearest);
        assert_eq!(mesh.nearest_vertices(point, 3).first().copied(), nearest);
        let turns = |face| {
            let [a, b, c] = mesh.face_vertices(face).unwrap().map(at);
            [turn(&a, &b, &exact), turn(&b, &c, &exact), turn(&c, &a, &exact)]
        };
        match mesh.locate(point) {
            Location::Vertex(vertex) => assert_eq!(mesh.point(vertex), Some(*point)),
            Location::Face(face) => assert!(turns(face).iter().all(Signed::is_positive)),
            Location::Outside => {
                assert!(mesh.faces().all(|face| turns(face).iter().any(Signed::is_negative)))
            }
            Location::Edge(edge) => {
                let [a, b] = edge.ends().map(at);
                let normal = super::oracle::cross(&a, &b);
                assert!(
                    turn(&a, &b, &exact) == 0.into()
                        && turn(&a, &exact, &normal).is_positive()
                        && turn(&exact, &b, &normal).is_positive()
                );
            }
        }
    }

    /// Removes everything, which must leave no crossing behind.
    pub fn dismantle(mut self) {
        while !self.constraints.is_empty() {
            self.edit(5, SpherePoint::default(), [0, 0]);
        }
        assert_eq!(self.mesh.vertex_count(), self.points.len());
        while !self.points.is_empty() {
            self.edit(6, SpherePoint::default(), [0, 0]);
        }
        assert_eq!(self.mesh.vertex_count(), 0);
    }
}

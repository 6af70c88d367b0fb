use crate::editor::Editor;
use crate::{mesh_oracle, precision, random_place};
use fastrand::Rng;
use ratsphere::delaunay::{Triangulation, VertexId};
use ratsphere::{Error, LatLon, SpherePoint, Strategy};

#[test]
fn random_edits_keep_the_mesh_valid() {
    for seed in 0..60 {
        let (mut rng, e) = (Rng::with_seed(seed), [4, 5, 8, 31][seed as usize % 4]);
        let mut editor = Editor::new(Triangulation::new(precision(e)).unwrap());
        for step in 0..90 {
            let place = match seed % 5 {
                0 => random_place(&mut rng),
                1 => LatLon::new(45.0 * f64::from(rng.i8(-2..=2)), 45.0 * f64::from(rng.i8(0..8))),
                2 => LatLon::new(
                    if rng.u8(..12) == 0 { 20.0 } else { 0.0 },
                    15.0 * f64::from(rng.i8(0..24)),
                ),
                3 => LatLon::new(25.0 + 20.0 * rng.f64(), 35.0 + 20.0 * rng.f64()),
                _ => LatLon::new(5.0 * f64::from(rng.i8(-1..3)), 10.0 * f64::from(rng.i8(0..19))),
            };
            let strategy = if seed % 7 == 0 { Strategy::Smallest } else { Strategy::FixedPoint };
            editor.edit(
                rng.u8(..),
                SpherePoint::snap_with(place, precision(e), strategy).unwrap().point,
                [rng.usize(..), rng.usize(..)],
            );
            if step % 15 == 14 {
                mesh_oracle::check(&editor.mesh);
            }
        }
        editor.dismantle();
    }
}

fn mesh_of<const N: usize>(places: [(i32, i32); N]) -> (Triangulation, [VertexId; N]) {
    let mut mesh = Triangulation::new(precision(31)).unwrap();
    let vertices = places.map(|(lat, lon)| {
        mesh.insert(&SpherePoint::snap(LatLon::new(lat, lon), precision(31)).unwrap()).unwrap()
    });
    (mesh, vertices)
}

#[test]
fn an_edge_stays_until_its_last_constraint_goes() {
    let (mut mesh, [west, east, south, north]) = mesh_of([(0, -9), (0, 9), (-1, 0), (1, 0)]);
    let constraints =
        [mesh.insert_constraint(west, east).unwrap(), mesh.insert_constraint(east, west).unwrap()];
    mesh.remove_constraint(constraints[0]).unwrap();
    assert!(mesh.edge_constraints(mesh.edge(west, east).unwrap()).eq([constraints[1]]));
    mesh.remove_constraint(constraints[1]).unwrap();
    assert!(mesh.edge(west, east).is_none() && mesh.edge(south, north).is_some());
}

#[test]
fn a_crossing_lives_as_long_as_both_its_constraints() {
    let (mut mesh, [west, east, south, north, centre]) =
        mesh_of([(0, -9), (0, 9), (-1, 0), (1, 0), (0, 0)]);
    let [first, second] =
        [(west, east), (north, south)].map(|(a, b)| mesh.insert_constraint(a, b).unwrap());
    assert_eq!(mesh.remove(centre), Ok(()));
    assert!(mesh.is_crossing(centre) && mesh.chain(second).eq([north, centre, south]));
    assert_eq!((mesh.remove(centre), mesh.data(centre)), (Err(Error::VertexInUse), None));
    mesh.remove_constraint(second).unwrap();
    assert!(mesh.chain(first).eq([west, east]));
    assert_eq!(
        (mesh.remove(centre), mesh.insert_constraint(centre, west)),
        (Err(Error::UnknownVertex), Err(Error::UnknownVertex))
    );
    assert_eq!(
        (mesh.point(centre), mesh.neighbours(centre).count(), mesh.chain(second).count()),
        (None, 0, 0)
    );
}

#[test]
fn handles_lead_to_their_neighbours() {
    let (mesh, [pole, a, b, c]) = mesh_of([(90, 0), (10, 0), (10, 120), (10, 240)]);
    let mut around: Vec<_> = mesh.neighbours(pole).collect();
    around.rotate_left(mesh.neighbours(pole).position(|vertex| vertex == a).unwrap());
    assert_eq!(around, [a, b, c]);
    for face in mesh.faces() {
        let corners = mesh.face_vertices(face).unwrap();
        for (side, across) in mesh.face_neighbours(face).into_iter().enumerate() {
            let (from, to) = (corners[side], corners[(side + 1) % 3]);
            assert_eq!(across.is_some(), from == pole || to == pole);
            assert_eq!(
                mesh.edge_faces(mesh.edge(from, to).unwrap()),
                if from < to { [Some(face), across] } else { [across, Some(face)] }
            );
        }
    }
}

//! Pairs of mixed shapes on lattices, with the shortcuts or without: the oracle judges their
//! distances and overlays, and their matrices, predicates and cuts must agree.
#![no_main]

use ratsphere::region::{Doubt, Form, Operation};
use ratsphere::shape::{Location, Predicate, Shape, ShapeIndex, Surface};
use ratsphere_fuzz::lattice_shapes::{Lattice, Parts, on_path};
use ratsphere_fuzz::shape_judge as judge;

libfuzzer_sys::fuzz_target!(|input: (u8, bool, [[i8; 2]; 4], [Parts; 2])| {
    let lattice = Lattice::numbered(input.0);
    on_path(input.1, || {
        let [Some(a), Some(b)] = input.3.map(|parts| lattice.shape(&parts)) else { return };
        judge::pair(&a, &b);
        judge::overlays(&a, &b, &lattice.samples(input.2));
        check_laws(a, b, 0.5_f64.powi(lattice.2 as i32));
    });
});

fn check_laws(a: Shape, b: Shape, step: f64) {
    use Predicate::*;
    let (matrix, reverse, index) =
        (a.relate(&b).unwrap(), b.relate(&a).unwrap(), ShapeIndex::new(vec![b.clone()]));
    let locations = [Location::Interior, Location::Boundary, Location::Exterior];
    assert!(locations.iter().all(|&own| {
        locations.iter().all(|&other| matrix.get(own, other) == reverse.get(other, own))
    }));
    for predicate in
        [Intersects, Covers, CoveredBy, Contains, Within, Touches, Crosses, Overlaps, Equals]
    {
        assert_eq!(a.is(predicate, &b).unwrap(), matrix.is(predicate), "{predicate:?} {matrix}");
        assert_eq!(
            index.query(&a, predicate).unwrap().len(),
            usize::from(matrix.is(predicate) && !a.is_empty())
        );
    }

    let (inside, outside) = (a.clip(&b).unwrap(), a.overlay(&b, Operation::Difference).unwrap());
    let [whole, first, second] =
        [&a, &inside, &outside].map(|shape| Surface::UNIT.line_length(shape));
    // Polygons that enclose nothing are measured as lines, and cut as nothing.
    let whole = if a.doubts().contains(Doubt::Collapsed) { 0.0 } else { whole };
    let vertex_count = (a.vertex_count() + inside.vertex_count() + outside.vertex_count()) as f64;
    assert!((first + second - whole).abs() <= 21.0 * step * vertex_count);
    for operation in [Operation::Union, Operation::Intersection, Operation::Xor] {
        let result = a.overlay(&b, operation).unwrap();
        assert_eq!(Shape::from_bytes(&result.to_bytes()).as_ref(), Ok(&result));
        let lines = result.written(Form::Map(1e5)).lines;
        assert!(lines.iter().all(|line| line.len() > 1
            && line.windows(2).all(|ends| (ends[1].lon - ends[0].lon).abs() <= 90.0)));
    }
}

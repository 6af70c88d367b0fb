//! Checks a Voronoi diagram against the definition, by brute force.

use super::oracle::{dot, parse, turn};
use super::region_oracle::assert_valid;
use num_traits::Signed;
use ratsphere::num_rational::BigRational;
use ratsphere::region::Containment;
use ratsphere::voronoi::Voronoi;
use ratsphere::{SpherePoint, Word};
use std::collections::BTreeSet;

pub fn check<W: Word>(sites: &[SpherePoint<3, W>], samples: &[SpherePoint]) -> Voronoi<W> {
    let diagram = Voronoi::new(sites, 1).unwrap();
    assert!(
        sites
            .iter()
            .enumerate()
            .all(|(input, site)| diagram.cell_of(input).unwrap().site() == *site)
    );
    assert_eq!(diagram.cells().len(), BTreeSet::from_iter(sites).len());
    let exact: Vec<_> = diagram.cells().map(|cell| parse(cell.site())).collect();
    let nearest = |direction: &[_]| {
        let cosines: Vec<_> = exact
            .iter()
            .map(|site| BigRational::new(dot(&site[..3], direction), site[3].clone()))
            .collect();
        let most = cosines.iter().max().cloned();
        BTreeSet::from_iter((0..exact.len()).filter(|&cell| Some(&cosines[cell]) == most.as_ref()))
    };
    // A corner belongs to just the cells whose sites are nearest to it, and no two are the same.
    let corners: Vec<_> =
        (0..diagram.corners().len()).map(|corner| diagram.exact_corner(corner).unwrap()).collect();
    assert_eq!(BTreeSet::from_iter(&corners).len(), corners.len());
    for (index, corner) in corners.iter().enumerate() {
        let owners = diagram.cells().filter(|cell| cell.corners().any(|own| own == index));
        assert_eq!(BTreeSet::from_iter(owners.map(|cell| cell.index())), nearest(corner));
        let rounded = SpherePoint::<3, i128>::snap(corner, ratsphere::Precision::new(62).unwrap())
            .unwrap()
            .to_f64();
        assert!(
            (0..3).all(|i| (rounded[i] - diagram.corners()[index][i]).abs() < 0.5_f64.powi(45))
        );
    }
    let mut edge_ends = 0;
    for cell in diagram.cells() {
        let own: Vec<_> = cell.corners().collect();
        for (position, neighbour) in cell.neighbours().enumerate().take(own.len()) {
            let (from, to) = (own[position], own[(position + 1) % own.len()]);
            assert!(
                own.len() == 2
                    || turn(&exact[cell.index()], &corners[from], &corners[to]).is_positive()
            );
            let others: Vec<_> = diagram.cell(neighbour).unwrap().corners().collect();
            assert!(others.contains(&from) && others.contains(&to));
            edge_ends += 1;
        }
    }
    assert!(exact.len() < 3 || corners.len() + exact.len() == edge_ends / 2 + 2);
    let areas = diagram.areas();
    assert!(areas.iter().all(|&area| area > 0.0), "{areas:?}");
    assert!(
        sites.is_empty() || (areas.iter().sum::<f64>() - 4.0 * std::f64::consts::PI).abs() < 1e-12,
        "{areas:?}"
    );
    let regions: Vec<_> = diagram.cells().map(|cell| cell.region().unwrap()).collect();
    regions.iter().for_each(assert_valid);
    assert!(
        regions.iter().zip(areas).all(|(region, area)| (region.area() - area).abs() < 1e-7),
        "{areas:?}"
    );
    for sample in samples.iter().filter(|_| !sites.is_empty()) {
        let holders =
            (0..regions.len()).filter(|&cell| regions[cell].locate(sample) == Containment::Inside);
        assert_eq!(BTreeSet::from_iter(holders), nearest(&parse(sample)[..3]));
    }
    diagram
}

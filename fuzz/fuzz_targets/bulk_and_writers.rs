//! A bulk build is valid and does not depend on the input's order, and every writer takes it.
#![no_main]

use ratsphere::delaunay::{Builder, Triangulation};
use ratsphere::io::{MeshFormat, MeshWriter};
use ratsphere::{Error, LatLon, Precision, SpherePoint};
use ratsphere_fuzz::{mesh_oracle, use_one_thread};

/// Multiples of 15°, each moved by a few steps of a size that all share.
type Place = [i8; 4];

fn build(points: &[SpherePoint], segments: &[[usize; 2]], e: Precision) -> Triangulation {
    let mut builder = Builder::new(e).unwrap();
    points.iter().for_each(|point| assert!(builder.add_point(point).is_ok()));
    for &[from, to] in segments {
        let refusal = (points[from] == points[to].antipode()).then_some(Error::Antipodal);
        assert_eq!(builder.add_constraint(from, to).err(), refusal);
    }
    builder.build().unwrap().0
}

fn written(mesh: &Triangulation, format: MeshFormat, zoom: u8) -> Vec<u8> {
    let mut out = Vec::new();
    MeshWriter::new(format).zoom(zoom.into()).size(32).write(mesh, &mut out).unwrap();
    out
}

fn is_in_range(value: &serde_json::Value) -> bool {
    let items = value.as_array().unwrap();
    match items.iter().map(serde_json::Value::as_f64).collect::<Option<Vec<f64>>>().as_deref() {
        Some([lon, lat]) => lon.abs() <= 180.0 && lat.abs() <= 90.0,
        _ => items.iter().all(is_in_range),
    }
}

libfuzzer_sys::fuzz_target!(init: use_one_thread(), |case: ([u8; 5], Vec<(Place, Option<u8>)>)| {
    let ([e, step, format, zoom, crowd], mut items) = case;
    items.truncate(16);
    // Enough points around the given ones for the build to be cut into patches.
    let is_crowded = crowd >= 192 && !items.is_empty();
    for index in (0..200).filter(|_| is_crowded) {
        let ([a, b, c, d], _) = items[index];
        let [down, across] = [index / 3, index * index / 7].map(|shift| (shift % usize::from(crowd - 190)) as i8);
        items.push(([a, b.wrapping_add(down), c, d.wrapping_add(across)], None));
    }
    let e = ratsphere_fuzz::precision(e, 31);
    let step = 0.5_f64.powi(i32::from(step % 32));
    let angle = |coarse: i8, fine: i8| 15.0 * f64::from(coarse) + step * f64::from(fine);
    let snap = |[a, b, c, d]: Place| {
        SpherePoint::snap(LatLon::new(angle(a % 7, b).clamp(-90.0, 90.0), angle(c, d)), e).unwrap()
    };
    let mut points: Vec<_> = items.iter().map(|item| snap(item.0)).collect();
    let count = points.len();
    let ends = |(from, item): (usize, &(Place, Option<u8>))| Some([from, usize::from(item.1?) % count]);
    let segments: Vec<_> = items.iter().enumerate().filter_map(ends).collect();
    let mesh = build(&points, &segments, e);
    if is_crowded { assert_eq!(mesh.validate(), Ok(())) } else { mesh_oracle::check(&mesh) }

    points.reverse();
    let reversed: Vec<_> = segments.iter().rev().map(|&[a, b]| [count - 1 - b, count - 1 - a]).collect();
    assert!(written(&mesh, MeshFormat::Mesh, 1) == written(&build(&points, &reversed, e), MeshFormat::Mesh, 1));

    if is_crowded {
        return;
    }
    let format = [MeshFormat::Ne, MeshFormat::Ply, MeshFormat::Geojson, MeshFormat::Svg, MeshFormat::Png][usize::from(format % 5)];
    let file = written(&mesh, format, zoom.max(1));
    assert!(format == MeshFormat::Png || !["NaN", "inf"].iter().any(|word| std::str::from_utf8(&file).unwrap().contains(word)));
    if format == MeshFormat::Geojson {
        let collection: serde_json::Value = serde_json::from_slice(&file).unwrap();
        let features = collection["features"].as_array().unwrap();
        assert_eq!(features.len(), mesh.face_count() + mesh.constrained_edge_count() + mesh.vertex_count());
        assert!(features.iter().all(|feature| is_in_range(&feature["geometry"]["coordinates"])));
    }
});

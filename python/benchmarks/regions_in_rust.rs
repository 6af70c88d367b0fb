//! The Rust calls that `benchmark.py` holds the package against. It reads lines of WKT from two
//! files, and prints the seconds of one run of a case.

use ratsphere::LatLon;
use ratsphere::io::Geometry;
use ratsphere::region::{Coordinates, Form, Layer, Operation, Region, Repair, Rules};
use std::{hint::black_box, time::Instant};

fn read_as_wkb(path: &str) -> Vec<Vec<u8>> {
    let text = std::fs::read_to_string(path).unwrap();
    text.lines().map(|line| Geometry::from_wkt(line).unwrap().to_wkb()).collect()
}

fn polygons(wkb: &[u8]) -> Vec<Vec<Vec<LatLon>>> {
    Geometry::from_wkb(wkb).unwrap().polygons()
}

fn repaired(wkb: &[u8]) -> Region {
    let given = Coordinates::from_wkb(wkb).unwrap();
    Repair::new(given, Rules::default(), Form::Map(10.0)).unwrap().region
}

fn layer(features: &[Vec<u8>]) -> Layer {
    let mut layer = Layer::default();
    features.iter().for_each(|wkb| _ = layer.add_polygons(polygons(wkb)).unwrap());
    layer
}

fn written(region: Region) -> Vec<u8> {
    Geometry::from_flat_region(&region, 10.0).to_wkb()
}

fn grid(step: f64) -> Layer {
    let (rows, mut layer) = ((180.0 / step) as usize, Layer::default());
    for cell in 0..2 * rows * rows {
        let (south, west) =
            ((cell / (2 * rows)) as f64 * step - 90.0, (cell % (2 * rows)) as f64 * step);
        let corners = [(0.0, 0.0), (0.0, step), (step, step), (step, 0.0)];
        layer.add_polygons([[corners.map(|(y, x)| LatLon::new(south + y, west + x))]]).unwrap();
    }
    layer
}

fn main() {
    let arguments = Vec::from_iter(std::env::args());
    let [_, case, a, b] = &arguments[..] else { panic!("give a case and two files") };
    let (a, b) = (read_as_wkb(a), read_as_wkb(b));
    let intersection = |(a, b)| layer(a).overlay(&layer(b), Operation::Intersection).unwrap();
    let run = || match case.as_str() {
        "repair" => drop(black_box(Vec::from_iter(a.iter().map(|wkb| written(repaired(wkb)))))),
        "area" => drop(black_box(Vec::from_iter(a.iter().map(|wkb| repaired(wkb).area())))),
        "intersection" => {
            let pairs = a.chunks(1).zip(b.chunks(1));
            black_box(Vec::from_iter(pairs.map(intersection).map(written)));
        }
        "union_all" => drop(black_box(written(layer(&a).union().unwrap()))),
        "overlaps" => drop(black_box(grid(0.25).overlaps(&grid(1.0)).unwrap())),
        _ => panic!("there is no case {case}"),
    };
    let start = Instant::now();
    run();
    println!("{}", start.elapsed().as_secs_f64());
}

//! The codec for tracks, against a plain statement of its format.

use crate::key_oracle::{self, GridPoint, TILE};
use fastrand::Rng;
use ratsphere::key::{TrackReader, TrackWriter};
use ratsphere::{Error, Key, LatLon};

fn written(keys: &[Key]) -> Vec<u8> {
    let mut buffer = vec![0xa5; 14 + 17 * keys.len().saturating_sub(1)];
    let mut writer = TrackWriter::new(&mut buffer).unwrap();
    keys.iter().for_each(|&key| writer.push(key).unwrap());
    writer.finish().to_vec()
}

fn read(bytes: &[u8]) -> Result<Vec<Key>, Error> {
    TrackReader::new(bytes).map(Vec::from_iter)
}

/// A fix a second, in 10⁻⁷ degrees, of a vehicle that turns and brakes, with independent noise of so many metres.
fn drive(rng: &mut Rng, start: [f64; 2], top_speed: f64, noise: f64) -> Vec<Key> {
    let ([mut lat, mut lon], mut heading, mut speed) = (start, 1.0_f64, top_speed / 2.0);
    let fix = |_| {
        let [turn, push, north, east] = crate::random_vector(rng, 4)[..] else { unreachable!() };
        (heading, speed) =
            (heading + turn / speed.max(3.0), (speed + 1.5 * push).clamp(0.0, top_speed));
        let metres = [111_195.0, 111_195.0 * lat.to_radians().cos()];
        (lat, lon) =
            (lat + speed * heading.cos() / metres[0], lon + speed * heading.sin() / metres[1]);
        let seen = [lat + noise * north / metres[0], lon + noise * east / metres[1]];
        Key::snap(LatLon::from_e7((seen[0] * 1e7) as i32, (seen[1] * 1e7) as i32)).unwrap()
    };
    (0..600).map(fix).collect()
}

#[test]
fn a_vehicle_takes_at_most_four_bytes_a_fix() {
    let mut rng = Rng::with_seed(1);
    for start in [[48.8, 9.2], [35.26, 44.99], [44.99, 0.0], [-17.0, 179.99], [78.2, 15.6]] {
        for (top_speed, noise) in [(0.0, 3.0), (14.0, 0.0), (36.0, 1.0), (36.0, 5.0), (250.0, 3.0)]
        {
            let keys = drive(&mut rng, start, top_speed, noise);
            let bytes = written(&keys);
            assert!(
                bytes.len() <= 4 * keys.len(),
                "{start:?} {top_speed} {noise}: {}",
                bytes.len()
            );
            assert_eq!(read(&bytes), Ok(keys));
        }
    }
}

/// With jumps of every size, also between charts.
fn wild_track(rng: &mut Rng, length: usize) -> Vec<GridPoint> {
    let mut fix = (0, [0, 0]);
    let next = |_| {
        let (reach, edge) = (1_i64 << rng.u32(0..32) >> 1, 23 * TILE);
        let chart = if rng.u8(..20) == 0 { rng.u64(..6) } else { fix.0 };
        fix = (chart, fix.1.map(|steps| (steps + rng.i64(-reach..=reach)).clamp(-edge, edge)));
        fix
    };
    (0..length).map(next).collect()
}

fn keys_of(fixes: &[GridPoint]) -> Vec<Key> {
    fixes.iter().map(|&fix| Key::new(key_oracle::key(fix).unwrap()).unwrap()).collect()
}

#[test]
fn the_bytes_are_those_of_the_format() {
    let mut rng = Rng::with_seed(2);
    let far = 23 * TILE;
    let after_a_rest =
        [vec![(3, [far; 2]); 99], vec![(3, [-far; 2]), (3, [far; 2]), (3, [-far; 2])]].concat();
    for fixes in (0..200).map(|length| wild_track(&mut rng, length)).chain([after_a_rest]) {
        let (keys, bytes) = (keys_of(&fixes), key_oracle::track(&fixes));
        assert_eq!(written(&keys), bytes);
        assert_eq!(TrackReader::new(&bytes).unwrap().len(), keys.len());
        assert_eq!(read(&bytes), Ok(keys));
    }
}

#[test]
fn a_full_buffer_leaves_a_whole_track() {
    let fixes = wild_track(&mut Rng::with_seed(3), 30);
    for size in 0..120 {
        let mut buffer = vec![0xff; size];
        let Ok(mut writer) = TrackWriter::new(&mut buffer) else {
            assert!(size < 6);
            continue;
        };
        let count = keys_of(&fixes).into_iter().take_while(|&key| writer.push(key).is_ok()).count();
        assert_eq!(writer.push(keys_of(&fixes)[count]), Err(Error::BufferFull));
        assert_eq!(writer.finish(), key_oracle::track(&fixes[..count]));
        assert!(key_oracle::track(&fixes[..=count]).len() > size);
    }
}

#[test]
fn damage_is_an_error() {
    let mut rng = Rng::with_seed(4);
    let bytes = key_oracle::track(&wild_track(&mut rng, 20));
    for bit in 0..8 * bytes.len() {
        let mut flipped = bytes.clone();
        flipped[bit / 8] ^= 1 << (bit % 8);
        assert_eq!([read(&flipped), read(&bytes[..bit / 8])], [const { Err(Error::NotATrack) }; 2]);
    }
    assert_eq!(read(&[&bytes[..], &[0]].concat()), Err(Error::NotATrack));
    assert_eq!(read(&key_oracle::with_checksum(vec![2, 128])), Err(Error::NotATrack));

    // The key 0, the code of 0 in 10 bits, and a whole key. That must be in another chart.
    for (key, is_valid) in [(1, false), (Key::MAX.to_u64(), true)] {
        let rest = 1 << 127 | u128::from(key) << 54 | 1 << 53;
        let content = [&[1][..], &[0; 8], &rest.to_be_bytes()[..10]].concat();
        assert_eq!(read(&key_oracle::with_checksum(content)).is_ok(), is_valid);
    }

    // With a checksum that fits, what is read must be keys.
    let mut outcomes = [0; 2];
    for _ in 0..3000 {
        let mut content = bytes[..bytes.len() - 4].to_vec();
        let at = rng.usize(1..content.len());
        content[at] = rng.u8(..);
        let found = read(&key_oracle::with_checksum(content));
        assert!(found.iter().flatten().all(|key| Key::new(key.to_u64()).is_ok()));
        outcomes[usize::from(found.is_ok())] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 300), "{outcomes:?}");
}

#[test]
fn a_stored_track_has_the_stored_keys() {
    let lines = include_str!("../golden/track-v1.txt").lines();
    let keys = Vec::from_iter(lines.map(|line| line.parse().unwrap()));
    assert_eq!(keys.len(), 60);
    assert_eq!(read(include_bytes!("../golden/track-v1.keys")), Ok(keys));
}

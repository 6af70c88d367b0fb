//! Units, hemispheres and parts of angles that a header names.

use crate::{both, refused, text};

/// The table must give the same point as the plain degrees. Returns its warnings.
#[track_caller]
fn gives(flags: &str, table: &str, degrees: &str) -> String {
    let (points, warnings) = both(&format!("snap -e 80 {flags}"), table);
    assert_eq!(points, text("snap -e 80 --from geo", degrees).as_bytes(), "{flags} {table}");
    warnings
}

#[test]
fn units_and_hemispheres_in_names_are_honoured_with_any_hinted_flags() {
    for (header, row) in [
        ("Latitude (S),Longitude (W)", "33.5,70.25"),
        ("Lat [°N],Lon [°W]", "-33.5,70.25"),
        ("latitude (degrees_south),longitude (degrees_west)", "33.5,-289.75"),
        ("lat_degS,lon_degW", "33.5,70.25"),
        ("LAT_S,LON_W", "33.5,70.25"),
        ("South Latitude,West Longitude", "33:30,70°15'"),
        ("Lat (S),Lon (W)", "33.5 S,70.25 W"),
        ("Lat (N/S),Lon (E/W)", "-33.5,-70.25"),
        ("Lat (-S),Lon (W is negative)", "-33.5,-70.25"),
        ("Lat (+S -N),Lon (positive west)", "33.5,-289.75"),
        ("Lat (Grad),Lon (Grad)", "-33.5,-70.25"),
        ("lat (grads),lon (gon)", "-335/9,-1405/18"),
        ("Dec.,R.A.", "-33:30,19:19"),
        ("latitudeE7,longitudeE7", "-335000000,-702500000"),
        ("lat_e6,lng_e6", "-33500000,-70250000"),
        ("lat (arcsec),lon (arcmin)", "-120600,-4215"),
        ("colatitude,longitude", "123.5,-70.25"),
        ("y (degrees_north),x (degrees_east)", "-33.5,-70.25"),
        ("s_lat,s_lon", "-33.5,-70.25"),
        ("Dec,RA", "-33.5,289.75"),
        ("DEJ2000,RAJ2000", "-33 30 00,19 19 00"),
        ("declination,right ascension", "-33d30m,19h19m00s"),
        ("DEdeg,RAdeg", "-33:30,289:45"),
        ("obj_dec,obj_ra (h)", "-33.5,1159/60"),
    ] {
        for flags in
            ["", "--from geo", "--from lonlat", "--columns 2,3", "--from geo --columns 2,3"]
        {
            gives(flags, &format!("id,{header}\nA,{row}\n"), "-33.5 -70.25");
        }
    }
    gives("", "theta_deg,phi_deg\n123.5,-70.25\n", "-33.5 -70.25");
    gives(
        "--columns 1,3",
        "south_lat,north_lat,west_lon,east_lon\n-33.5,0,-70.25,0\n",
        "-33.5 -70.25",
    );
    gives("", "lat_rad,lon_rad,ra,dec,lat,lon\n1,1,1,1,-33.5,-70.25\n", "-33.5 -70.25");
}

#[test]
fn a_row_of_units_counts_as_part_of_the_header() {
    for table in [
        "time,latitude,longitude,sst\nUTC,degrees_north,degrees_east,degree_C\nx,10.5,200.5,20\n",
        "lon\tlat\n°W\t°N\n---\t---\n159.5\t10.5\n",
        "lat,lon\nN,W\n10.5,159.5\n",
        "lat,lon\n,degW\n10.5,159.5\n",
        "X,Y\ndegrees_east,degrees_north\n-159.5,10.5\n",
        "# lat lon\n# deg degW\n10.5 159.5\n",
        "RA;Dec\nh:m:s;d:m:s\n13 22 00;+10 30\n",
    ] {
        gives("", table, "10.5 -159.5");
        gives("--from geo", table, "10.5 -159.5");
    }
    refused("snap --skip-invalid", "lat,lon\n,rad\n1,2\n", 1, "both");
    gives("--from geo --columns a,b", "a,b,u,v\n10.5,-159.5,deg,deg\n", "10.5 -159.5");
    refused("snap", "lat,lon\nunknown,unknown\n1,2\n", 1, "line 2");
}

#[test]
fn radians_are_read_at_their_exact_value() {
    // The same sines and cosines as θ = 0.85 gives, with the radius and the height exchanged.
    let polar = text("snap -e 200 --from spherical", "0.85 0");
    let [x, _, z] = polar.split_whitespace().collect::<Vec<_>>()[..] else { panic!() };
    for table in
        ["lat_rad,lon_rad\n0.85,0\n", "lonrad,latrad\n0,0.85\n", "lat,lon\nrad,rad\n0.85,0\n"]
    {
        for flags in ["", "--from geo"] {
            assert_eq!(text(&format!("snap -e 200 {flags}"), table), format!("{z} 0 {x}\n"));
        }
    }
    for flags in ["", "--from spherical"] {
        let place =
            text(&format!("snap --to geo {flags}"), "Lat (radians),Lon (radians)\n-0.85,0.16\n");
        let found: Vec<f64> =
            place.split_whitespace().map(|angle| angle.parse().unwrap()).collect();
        assert!(
            (found[0] + 0.85_f64.to_degrees()).abs() + (found[1] - 0.16_f64.to_degrees()).abs()
                < 1e-7
        );
    }
    refused("snap", "lat_rad,lon_rad\n48,9\n", 1, "line 2…radians");
    refused("snap", "lat_rad,lon_deg\n1,9\n", 1, "both");
}

#[test]
fn parts_of_an_angle_are_read_with_the_picked_degrees() {
    for (table, flags) in [
        ("Latitude,N/S,Longitude,E/W\n0.5,S,70.26,W\n", "--columns 1,3"),
        ("lat,lon,GPSLatitudeRef,GPSLongitudeRef\n0.5,-70.26,South,West\n", "--columns lat,lon"),
        ("lat_deg,lat_min,lon_deg,lon_min\n-0,30,-70,15.6\n", "--columns 1,3"),
        ("LatD,LatM,LatS,NS,LonD,LonM,LonS,EW\n0,30,0,S,70,15,36,W\n", "--columns 1,5"),
        ("0.5 S 70.26 W buoy\n", "--from geo --columns 1,3"),
    ] {
        gives(flags, table, "-0.5 -70.26");
        refused("snap", table, 2, "--columns");
    }
    gives("", "lat,lon,lat_min,lat_max\n1,2,0,5\n", "1 2");
    refused("snap --columns 1,3", "lat,ns,lon,ew\n1,N,2,O\n", 1, "line 2…`O`");
    refused("snap", "Lat (N),Lon (W)\n40,-74\n", 1, "line 2…either side");
}

#[test]
fn a_header_that_contradicts_the_flags_draws_a_warning() {
    for (flags, table) in [
        ("--from geo", "longitude (degrees_east),latitude (degrees_north)\n20.5,10.5\n"),
        ("--from lonlat", "lat,lon\n10.5,20.5\n"),
        ("--from geo", "start_lon,end_lat\n20.5,10.5\n"),
        ("--from geo --columns x,y", "x,y\n10.5,20.5\n"),
    ] {
        assert!(gives(flags, table, "10.5 20.5").contains("contradict --from"), "{table}");
    }
    assert!(both("snap --from cartesian", "lat,lon,h\n1,2,3\n").1.contains("contradicts --from"));
    assert_eq!(gives("--from lonlat", "lon,lat\n20.5,10.5\n", "10.5 20.5"), "");
}

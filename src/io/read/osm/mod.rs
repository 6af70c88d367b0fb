//! OpenStreetMap, as PBF or XML.

mod collect;
mod element;
mod overpass;
mod pbf;
mod token_limit;
mod versions;
mod xml;

pub(super) use {
    overpass::is_json, overpass::read as read_json, pbf::read as read_pbf, xml::read as read_xml,
};

use super::Options;

/// Whether a way or a relation with this tag is wanted, if any tags were asked for.
fn is_wanted(options: &Options, key: &[u8], value: &[u8]) -> bool {
    options.tags.iter().any(|(name, wanted)| {
        name.as_bytes() == key && wanted.as_ref().is_none_or(|wanted| wanted.as_bytes() == value)
    })
}

//! OpenStreetMap, as PBF or XML.

mod collect;
mod pbf;
mod token_limit;
mod xml;

pub(super) use {pbf::read as read_pbf, xml::read as read_xml};

use super::Options;

/// Whether a way with this tag is wanted, if any tags were asked for.
fn is_wanted(options: &Options, key: &[u8], value: &[u8]) -> bool {
    options.tags.iter().any(|(name, wanted)| {
        name.as_bytes() == key && wanted.as_ref().is_none_or(|wanted| wanted.as_bytes() == value)
    })
}

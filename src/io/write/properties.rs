//! Properties as members of JSON and as fields of CSV.

use super::geometry::Syntax;
use super::numbers::push_joined;
use crate::io::read::table::{is_formula, push_field_with_prefix};
use crate::io::{Geometry, Value, Warning, WarningKind};
use std::borrow::Cow;
use std::collections::HashSet;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::{collections::HashMap, format, sync::Arc, vec, vec::Vec};

pub(crate) type Property = (Arc<str>, Value);

fn push_json_string(out: &mut Vec<u8>, text: &str) {
    out.push(b'"');
    for byte in text.bytes() {
        match byte {
            b'"' | b'\\' => out.extend([b'\\', byte]),
            ..b' ' => out.extend(format!("\\u{byte:04x}").bytes()),
            _ => out.push(byte),
        }
    }
    out.push(b'"');
}

/// A field is a string, so that no leading zero or long number is harmed.
fn push_json(out: &mut Vec<u8>, value: &Value) {
    match value.as_json() {
        Some(json) => out.extend_from_slice(json.as_bytes()),
        None => push_json_string(out, &value.text()),
    }
}

pub(crate) const COLLECTION_START: &[u8] = b"{\"type\":\"FeatureCollection\",\"features\":[";

/// With the `crs` of GeoJSON from before RFC 7946, unless the system is WGS 84.
pub(crate) fn collection_end(system: Option<&str>) -> Vec<u8> {
    let mut end = b"\n]".to_vec();
    if let Some(system) = system.filter(|system| !crate::io::read::crs::is_wgs_84(system)) {
        end.extend_from_slice(b",\"crs\":{\"type\":\"name\",\"properties\":{\"name\":");
        push_json_string(&mut end, system);
        end.extend_from_slice(b"}}");
    }
    [&end[..], b"}\n"].concat()
}

/// The name, with `_2` after it as often as it takes to be free.
#[cfg(feature = "cli")]
fn free_name(name: &Arc<str>, is_taken: impl Fn(&Arc<str>) -> bool) -> Arc<str> {
    let mut free = name.clone();
    while is_taken(&free) {
        free = format!("{free}_2").into();
    }
    free
}

/// A feature's own properties and then more, each with a name that none before it has.
#[cfg(feature = "cli")]
pub(crate) fn appended(own: &[Property], added: &[Property]) -> Vec<Property> {
    let mut all = own.to_vec();
    for (name, value) in added {
        let free = free_name(name, |name| all.iter().any(|taken| taken.0 == *name));
        all.push((free, value.clone()));
    }
    all
}

/// The same properties, where each name that is `reserved`, or a repeat if `are_repeats_renamed`,
/// gets the next number after it that makes a name which no other has.
pub(crate) fn renamed<'a>(
    properties: &'a [Property],
    reserved: &[&str],
    are_repeats_renamed: bool,
) -> Cow<'a, [Property]> {
    let is_repeat =
        |index: usize| properties[..index].iter().any(|earlier| earlier.0 == properties[index].0);
    let may_repeat =
        are_repeats_renamed && (properties.len() > 24 || (1..properties.len()).any(is_repeat));
    if !may_repeat && !properties.iter().any(|property| reserved.contains(&&*property.0)) {
        return properties.into();
    }
    let (mut all, mut taken, mut seen) = (Cow::from(properties), HashSet::new(), HashSet::new());
    let mut numbers = HashMap::new();
    for (index, (name, _)) in properties.iter().enumerate() {
        if reserved.contains(&&**name) || (are_repeats_renamed && !seen.insert(name)) {
            if taken.is_empty() {
                taken.extend(properties.iter().map(|property| property.0.clone()));
            }
            let number = numbers.entry(name).or_insert(1);
            let mut free = name.clone();
            while !taken.insert(free.clone()) {
                *number += 1;
                free = format!("{name}_{number}").into();
            }
            all.to_mut()[index].0 = free;
        }
    }
    all
}

fn push_members(out: &mut Vec<u8>, id: Option<&Value>, properties: &[Property]) {
    if let Some(id) = id {
        out.extend_from_slice(b"\"id\":");
        push_json(out, id);
        out.push(b',');
    }
    out.extend_from_slice(b"\"properties\":{");
    push_joined(out, properties.iter(), ",", |out, (name, value)| {
        push_json_string(out, name);
        out.push(b':');
        push_json(out, value);
    });
    out.push(b'}');
}

/// A feature with no type and no geometry, as an atlas stores it. Names that repeat stay as they are.
#[cfg(feature = "cli")]
pub(crate) fn push_label(out: &mut Vec<u8>, id: Option<&Value>, properties: &[Property]) {
    out.push(b'{');
    push_members(out, id, properties);
    out.push(b'}');
}

/// With a comma before it, which the first of a collection must lose.
pub(crate) fn push_feature(
    out: &mut Vec<u8>,
    id: Option<&Value>,
    properties: &[Property],
    geometry: Option<&Geometry>,
) {
    out.extend_from_slice(b",\n{\"type\":\"Feature\",");
    push_members(out, id, &renamed(properties, &[], true));
    out.extend_from_slice(b",\"geometry\":");
    match geometry {
        Some(geometry) => Syntax::Json.push(out, geometry),
        None => out.extend_from_slice(b"null"),
    }
    out.push(b'}');
}

/// Quoted WKT, or nothing.
pub(crate) fn push_geometry_field(out: &mut Vec<u8>, geometry: Option<&Geometry>) {
    if let Some(geometry) = geometry {
        out.push(b'"');
        Syntax::Wkt.push(out, geometry);
        out.push(b'"');
    }
}

/// The columns that some features need, in the order in which their names first come.
#[derive(Default)]
pub(crate) struct Columns {
    has_id: bool,
    names: Vec<Arc<str>>,
    /// A table may have a name several times.
    columns_of: HashMap<Arc<str>, Vec<usize>>,
    /// Whether text that a spreadsheet would run stays without an apostrophe.
    pub(crate) is_verbatim: bool,
    apostrophes: AtomicUsize,
}

impl Columns {
    pub(crate) fn of<'a>(
        features: impl Iterator<Item = (Option<&'a Value>, &'a [Property])>,
        is_verbatim: bool,
    ) -> Self {
        let mut own = Self { is_verbatim, ..Self::default() };
        features.for_each(|(id, properties)| own.add(id, properties));
        own
    }

    /// Adds those that one more feature needs. The others keep their places.
    pub(crate) fn add(&mut self, id: Option<&Value>, properties: &[Property]) {
        self.has_id |= id.is_some();
        let names = || properties.iter().map(|property| &property.0);
        if names().zip(&self.names).filter(|(own, known)| own == known).count() == names().count() {
            return;
        }
        let mut counts = HashMap::<&str, usize>::new();
        for name in names() {
            let (count, columns) =
                (counts.entry(name).or_default(), self.columns_of.entry(name.clone()).or_default());
            *count += 1;
            if columns.len() < *count {
                columns.push(self.names.len());
                self.names.push(name.clone());
            }
        }
    }

    /// Whether there is one for ids, and how many for properties.
    pub(crate) fn counts(&self) -> (bool, usize) {
        (self.has_id, self.names.len())
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.columns_of.contains_key(name)
    }

    /// Those of the id and of the properties.
    pub(crate) fn header(&self) -> impl Iterator<Item = &str> {
        let id = if self.has("id") { "feature_id" } else { "id" };
        self.has_id.then_some(id).into_iter().chain(self.names.iter().map(|name| &**name))
    }

    /// With a comma after each.
    pub(crate) fn push_fields(
        &self,
        out: &mut Vec<u8>,
        id: Option<&Value>,
        properties: &[Property],
    ) {
        let mut push = |value: Option<&Value>| {
            self.push_field(out, &value.map(Value::text).unwrap_or_default())
        };
        if self.has_id {
            push(id);
        }
        if properties.iter().map(|property| &property.0).eq(&self.names) {
            return properties.iter().for_each(|property| push(Some(&property.1)));
        }
        let mut fields = vec![None; self.names.len()];
        for (name, value) in properties {
            let columns = self.columns_of.get(name).into_iter().flatten();
            if let Some(&column) = columns.into_iter().find(|&&column| fields[column].is_none()) {
                fields[column] = Some(value);
            }
        }
        fields.into_iter().for_each(push);
    }

    /// With a comma after it.
    pub(crate) fn push_field(&self, out: &mut Vec<u8>, text: &str) {
        let has_apostrophe = !self.is_verbatim && is_formula(text.as_bytes());
        if has_apostrophe {
            self.apostrophes.fetch_add(1, Relaxed);
        }
        push_field_with_prefix(out, text.as_bytes(), has_apostrophe);
    }

    pub(crate) fn warning(&self) -> Option<Warning> {
        let count = Some(self.apostrophes.load(Relaxed)).filter(|&count| count > 0)?;
        let text = format!(
            "{count} cells that a spreadsheet would run as formulas got an apostrophe in front; for a database, --verbatim leaves it out"
        );
        Some(Warning::new(WarningKind::Altered, text))
    }
}

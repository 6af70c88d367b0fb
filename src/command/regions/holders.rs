//! The polygons that `ratsphere locate` looks in, from a file of features or an atlas, and what it appends of each.

use super::atlas;
use super::input::{Features, advise_of_other_file, feature_options, gather, open};
use crate::SpherePoint;
use crate::atlas::{Atlas, AtlasError};
use crate::command::arguments::regions::Locate;
use crate::command::progress::while_busy;
use crate::io::read::Options;
use crate::io::write::properties::{Columns, Property};
use crate::io::{Feature, FileError, Value};
use crate::region::LayerIndex;
use std::{borrow::Cow, prelude::rust_2024::*, sync::Arc, vec};

enum Index {
    OfLayer(Box<LayerIndex>),
    /// With the name of its file.
    Atlas(Atlas<Vec<u8>>, String),
}

enum Rows {
    /// Each polygon's number, id and properties, and the same as fields of CSV.
    Listed(Vec<(Vec<Property>, Vec<u8>)>),
    /// A row is made when it is needed, of the number and, under this name, the atlas's label.
    OfLabels(Option<Arc<str>>),
}

pub struct Holders {
    index: Index,
    rows: Rows,
    pub columns: Columns,
}

fn numbered(polygon: usize) -> Property {
    ("polygon".into(), Value::from(polygon as i64 + 1))
}

impl Holders {
    pub fn read(arguments: &Locate, of_points: &Options) -> Result<Self, FileError> {
        let (options, is_verbatim) =
            (feature_options(of_points.for_other_file()), arguments.spelling.verbatim);
        let source =
            open(Some(&arguments.polygons), &options, false).map_err(advise_of_other_file)?;
        let name = source.name.clone();
        if !source.input.is_atlas() {
            let features = Features {
                name,
                all: gather(source, Ok).map_err(advise_of_other_file)?,
                letter: None,
            };
            let layer = features.layer(arguments.rings.rules())?;
            let index = while_busy("indexing", move || layer.index())?;
            return Ok(Self::of_features(features.all, Index::OfLayer(index.into()), is_verbatim));
        }
        if arguments.rings.are_stated() {
            return Err(FileError::usage(
                "an atlas's polygons were read when it was built, so give --edges and --oriented to `ratsphere atlas`",
            ));
        }
        Self::of_atlas(atlas::read(source)?, &name, is_verbatim)
            .map_err(|error| error.in_file(&name))
    }

    fn of_features(features: Vec<Feature>, index: Index, is_verbatim: bool) -> Self {
        let properties = |(number, feature): (usize, Feature)| {
            let id = feature.id.map(|id| ("polygon_id".into(), id));
            Vec::from_iter([numbered(number)].into_iter().chain(id).chain(feature.properties))
        };
        let (polygons, least) =
            (Vec::from_iter(features.into_iter().enumerate().map(properties)), [numbered(0)]);
        let all = [&least[..]].into_iter().chain(polygons.iter().map(Vec::as_slice));
        let columns = Columns::of(all.map(|properties| (None, properties)), is_verbatim);
        let with_fields = |properties: Vec<Property>| {
            let mut fields = Vec::new();
            columns.push_fields(&mut fields, None, &properties);
            (properties, fields)
        };
        Self { index, rows: Rows::Listed(polygons.into_iter().map(with_fields).collect()), columns }
    }

    fn of_atlas(atlas: Atlas<Vec<u8>>, file: &str, is_verbatim: bool) -> Result<Self, FileError> {
        if atlas.has_feature_labels() {
            let features = atlas::labelled_features(&atlas)?;
            return Ok(Self::of_features(features, Index::Atlas(atlas, file.into()), is_verbatim));
        }
        let name = atlas.label_name().map_err(FileError::new)?;
        let name = atlas.has_labels().then(|| Arc::from(name));
        let least = Vec::from_iter(
            [numbered(0)].into_iter().chain(name.clone().map(|name| (name, Value::from("")))),
        );
        let columns = Columns::of([(None, &least[..])].into_iter(), is_verbatim);
        Ok(Self { index: Index::Atlas(atlas, file.into()), rows: Rows::OfLabels(name), columns })
    }

    /// Each point's number with that of each polygon that holds it, in order.
    pub fn pairs(&self, points: &[SpherePoint]) -> Result<Vec<[usize; 2]>, FileError> {
        match &self.index {
            Index::OfLayer(index) => Ok(index
                .locate_batch(points, 1)
                .iter()
                .map(|hit| [hit.point, hit.feature])
                .collect()),
            Index::Atlas(atlas, file) => {
                let of_point = |(number, point)| {
                    atlas.locate(point).map(move |own| Ok([number, own?.feature]))
                };
                let pairs: Result<_, AtlasError> =
                    points.iter().enumerate().flat_map(of_point).collect();
                pairs.map_err(|error| FileError::new(error).in_file(file))
            }
        }
    }

    pub fn properties(&self, polygon: Option<usize>) -> Result<Cow<'_, [Property]>, FileError> {
        let Some(polygon) = polygon else { return Ok(Cow::default()) };
        Ok(match (&self.rows, &self.index) {
            (Rows::Listed(rows), _) => Cow::Borrowed(&rows[polygon].0),
            (Rows::OfLabels(Some(name)), Index::Atlas(atlas, file)) => {
                let label =
                    atlas.label(polygon).map_err(|error| FileError::new(error).in_file(file))?;
                vec![numbered(polygon), (name.clone(), label.into())].into()
            }
            (Rows::OfLabels(_), _) => vec![numbered(polygon)].into(),
        })
    }

    /// With a comma after each. They are empty for no polygon.
    pub fn push_fields(&self, text: &mut Vec<u8>, polygon: Option<usize>) -> Result<(), FileError> {
        match (&self.rows, polygon) {
            (_, None) => text.resize(text.len() + self.columns.counts().1, b','),
            (Rows::Listed(rows), Some(polygon)) => text.extend_from_slice(&rows[polygon].1),
            _ => self.columns.push_fields(text, None, &self.properties(polygon)?),
        }
        Ok(())
    }
}

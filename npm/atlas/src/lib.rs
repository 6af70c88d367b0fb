//! The module of `ratsphere/atlas`. Comments on exported items become its TypeScript documentation.
//!
//! It has no `std`, whose panic handler formats a message that nobody can see in WebAssembly.
#![no_std]
#![cfg(target_family = "wasm")]

extern crate alloc;

use alloc::{format, string::String, vec::Vec};
use js_sys::{Array, ArrayBuffer, Object, Reflect, Uint8Array};
use ratsphere::atlas::{self, AtlasError};
use ratsphere::geometry::{Containment, Distance};
use ratsphere::{LatLon, Precision, SpherePoint};
use wasm_bindgen::prelude::*;

#[global_allocator]
static ALLOCATOR: rlsf::GlobalTlsf = rlsf::GlobalTlsf::new();

#[panic_handler]
fn trap(_: &core::panic::PanicInfo<'_>) -> ! {
    core::arch::wasm32::unreachable()
}

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"
export interface Found {
  /** The feature's number in its layer, from 0. */
  feature: number;
  label: string;
}

export interface Holder extends Found {
  /** Whether the place is exactly on the feature's border. */
  isOnBorder: boolean;
}

export interface NearestBorder extends Found {
  metres: number;
}
"#;

fn expected(what: &str) -> JsError {
    JsError::new(&format!("expected {what}"))
}

/// Left alone, a string or `null` would turn into a number without a word.
fn number(value: &JsValue, name: &str) -> Result<f64, JsError> {
    value.as_f64().ok_or_else(|| expected(&format!("a number for {name}")))
}

fn point(lat: &JsValue, lon: &JsValue) -> Result<SpherePoint, JsError> {
    let place = LatLon::new(number(lat, "the latitude")?, number(lon, "the longitude")?);
    Ok(SpherePoint::snap(place, Precision::DEFAULT)?)
}

fn distance(metres: &JsValue) -> Result<Distance, JsError> {
    Ok(Distance::from_metres(number(metres, "the metres")?)?)
}

/// The features of a layer, found at a place or near one. `ratsphere atlas` and Python build its bytes.
#[wasm_bindgen]
pub struct Atlas(atlas::Atlas<Vec<u8>>);

impl Atlas {
    fn found(&self, feature: usize, more: Option<(&str, JsValue)>) -> Result<JsValue, JsError> {
        let (object, label) = (Object::new(), self.0.label(feature)?);
        for (name, value) in
            [("feature", feature.into()), ("label", label.into())].into_iter().chain(more)
        {
            Reflect::set(&object, &name.into(), &value)
                .map_err(|_| expected("a plain object to be writable"))?;
        }
        Ok(object.into())
    }
}

#[wasm_bindgen]
impl Atlas {
    /// Copies the bytes into the module's memory, and reads only their header.
    #[wasm_bindgen(constructor)]
    pub fn new(
        #[wasm_bindgen(unchecked_param_type = "Uint8Array | ArrayBuffer")] bytes: &JsValue,
    ) -> Result<Self, JsError> {
        // A `Buffer` of another realm, as under Jest, is a view but no instance of this realm's `Uint8Array`.
        let is_bytes = bytes.is_instance_of::<ArrayBuffer>() || ArrayBuffer::is_view(bytes);
        let bytes = is_bytes
            .then(|| Uint8Array::new(bytes))
            .ok_or_else(|| expected("a Uint8Array or an ArrayBuffer"))?;
        Ok(Self(atlas::Atlas::open(bytes.to_vec())?))
    }

    /// Throws unless the checksum of all its bytes is right.
    pub fn verify(&self) -> Result<(), JsError> {
        Ok(self.0.verify()?)
    }

    /// The number of features.
    #[wasm_bindgen(getter)]
    pub fn length(&self) -> usize {
        self.0.len()
    }

    /// How many metres a border can be from where it was given.
    #[wasm_bindgen(getter, js_name = mostShift)]
    pub fn most_shift(&self) -> f64 {
        self.0.most_shift_metres().to_num()
    }

    /// The text that is stored with a feature. It is empty if there are no labels.
    pub fn label(
        &self,
        #[wasm_bindgen(unchecked_param_type = "number")] feature: &JsValue,
    ) -> Result<String, JsError> {
        let feature =
            Some(number(feature, "the feature")?).filter(|&own| own as usize as f64 == own);
        Ok(self.0.label(feature.ok_or(AtlasError::UnknownFeature)? as usize)?.into())
    }

    /// The features whose polygons hold a place, in rising order. On a border, each that has it does.
    #[wasm_bindgen(unchecked_return_type = "Holder[]")]
    pub fn locate(
        &self,
        #[wasm_bindgen(unchecked_param_type = "number")] lat: &JsValue,
        #[wasm_bindgen(unchecked_param_type = "number")] lon: &JsValue,
    ) -> Result<Array, JsError> {
        let described = |holder: Result<atlas::Holder, AtlasError>| {
            let atlas::Holder { feature, containment, .. } = holder?;
            self.found(feature, Some(("isOnBorder", (containment == Containment::Boundary).into())))
        };
        self.0.locate(&point(lat, lon)?).map(described).collect()
    }

    /// The features within so many metres of a place, in rising order. Lines and points are among them.
    #[wasm_bindgen(unchecked_return_type = "Found[]")]
    pub fn within(
        &self,
        #[wasm_bindgen(unchecked_param_type = "number")] lat: &JsValue,
        #[wasm_bindgen(unchecked_param_type = "number")] lon: &JsValue,
        #[wasm_bindgen(unchecked_param_type = "number")] metres: &JsValue,
    ) -> Result<Array, JsError> {
        let mut features = Vec::new();
        self.0.for_each_within(&point(lat, lon)?, distance(metres)?, &mut |feature| {
            features.push(feature);
            Ok(())
        })?;
        features.sort_unstable();
        features.dedup();
        features.into_iter().map(|feature| self.found(feature, None)).collect()
    }

    /// Whether any border, line or point is within so many metres of a place.
    #[wasm_bindgen(js_name = isNearBorder)]
    pub fn is_near_border(
        &self,
        #[wasm_bindgen(unchecked_param_type = "number")] lat: &JsValue,
        #[wasm_bindgen(unchecked_param_type = "number")] lon: &JsValue,
        #[wasm_bindgen(unchecked_param_type = "number")] metres: &JsValue,
    ) -> Result<bool, JsError> {
        Ok(self.0.is_near_border(&point(lat, lon)?, distance(metres)?)?)
    }

    /// The nearest border, line or point, from inside a polygon too. There is none if the atlas has none.
    #[wasm_bindgen(js_name = nearestBorder, unchecked_return_type = "NearestBorder | undefined")]
    pub fn nearest_border(
        &self,
        #[wasm_bindgen(unchecked_param_type = "number")] lat: &JsValue,
        #[wasm_bindgen(unchecked_param_type = "number")] lon: &JsValue,
    ) -> Result<JsValue, JsError> {
        let Some(border) = self.0.nearest_border(&point(lat, lon)?)? else {
            return Ok(JsValue::UNDEFINED);
        };
        self.found(border.feature, Some(("metres", border.metres[0].to_num::<f64>().into())))
    }
}

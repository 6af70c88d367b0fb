//! Points serialise as their text, `"3/5 -4/5 0"`: exact in JSON, and the same for every word type.

use super::SpherePoint;
use crate::{Error, word::Word};
use core::{fmt, marker::PhantomData, str::FromStr};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

struct TextVisitor<P>(PhantomData<P>);

impl<P: FromStr<Err = Error>> de::Visitor<'_> for TextVisitor<P> {
    type Value = P;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a point of the unit sphere as a string of fractions, such as \"3/5 -4/5 0\"")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<P, E> {
        text.parse().map_err(E::custom)
    }
}

macro_rules! serde_as_text {
    ([$($generics:tt)*] $point:ty) => {
        impl<$($generics)*> Serialize for $point {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de, $($generics)*> Deserialize<'de> for $point {
            fn deserialize<S: Deserializer<'de>>(deserializer: S) -> Result<Self, S::Error> {
                deserializer.deserialize_str(TextVisitor(PhantomData))
            }
        }
    };
}

serde_as_text!([const D: usize, W: Word] SpherePoint<D, W>);
#[cfg(feature = "alloc")]
serde_as_text!([W: Word] super::DynSpherePoint<W>);

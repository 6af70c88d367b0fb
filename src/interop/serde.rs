//! Serde for keys, regions and shapes. What is read is checked. A point's form is in `point/serde.rs`.

use crate::Key;
use core::fmt;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

impl Serialize for Key {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match serializer.is_human_readable() {
            true => serializer.collect_str(self),
            false => self.to_be_bytes().serialize(serializer),
        }
    }
}

struct KeyVisitor;

impl de::Visitor<'_> for KeyVisitor {
    type Value = Key;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a key as a string of decimal digits")
    }

    fn visit_str<E: de::Error>(self, digits: &str) -> Result<Key, E> {
        digits.parse().map_err(E::custom)
    }
}

impl<'de> Deserialize<'de> for Key {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match deserializer.is_human_readable() {
            true => deserializer.deserialize_str(KeyVisitor),
            false => {
                Self::from_be_bytes(<_>::deserialize(deserializer)?).map_err(de::Error::custom)
            }
        }
    }
}

#[cfg(feature = "alloc")]
mod as_bytes {
    use super::{Deserialize, Deserializer, Serialize, Serializer, de};
    use crate::{region::Region, shape::Shape};
    use alloc::vec::Vec;

    macro_rules! serde_as_bytes {
        ($($type:ty)*) => {$(
            /// As a sequence of its [bytes](Self::to_bytes).
            impl Serialize for $type {
                fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                    self.to_bytes().serialize(serializer)
                }
            }

            impl<'de> Deserialize<'de> for $type {
                fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                    Self::from_bytes(&Vec::deserialize(deserializer)?).map_err(de::Error::custom)
                }
            }
        )*};
    }

    serde_as_bytes!(Region Shape);
}

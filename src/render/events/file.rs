//! The JSON of an events file, which docs/media.md describes.

use std::fmt;

use serde::de::value::MapAccessDeserializer;
use serde::de::{self, IgnoredAny, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::Value;

use crate::front::text::json_error;
use crate::program::diagnostic::{Error, ErrorKind};

const VERSION: f64 = 1.0;

/// JavaScript's `keyCode` for the keys that are not letters, digits or function keys.
#[rustfmt::skip]
const KEYS: [(&str, u8); 29] = [
    ("Backspace", 8), ("Tab", 9), ("Enter", 13), ("Shift", 16), ("Control", 17), ("Alt", 18), ("Escape", 27),
    ("Space", 32), (" ", 32), ("PageUp", 33), ("PageDown", 34), ("End", 35), ("Home", 36), ("ArrowLeft", 37),
    ("ArrowUp", 38), ("ArrowRight", 39), ("ArrowDown", 40), ("Insert", 45), ("Delete", 46), (";", 186), ("=", 187),
    (",", 188), ("-", 189), (".", 190), ("/", 191), ("[", 219), ("\\", 220), ("]", 221), ("'", 222),
];

/// Read first, since a later version's events need not make sense.
#[derive(Deserialize)]
#[serde(expecting = "an object with `version` and `events`")]
struct Heading {
    version: f64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Recording {
    #[serde(rename = "version")]
    _version: IgnoredAny,
    pub size: Option<[Side; 2]>,
    pub events: Vec<Event>,
}

#[derive(Deserialize)]
#[serde(try_from = "f64")]
pub(super) struct Side(pub u32);

pub(super) struct Event {
    pub time: f64,
    pub action: Action,
}

pub(super) enum Action {
    MouseDown([f64; 2]),
    MouseMove([f64; 2]),
    MouseUp,
    KeyDown(u8),
    KeyUp(u8),
    Uniform { name: String, value: Vec<f64>, ramp: bool },
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Type {
    MouseDown,
    MouseMove,
    MouseUp,
    KeyDown,
    KeyUp,
    Uniform,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Fields {
    time: f64,
    #[serde(rename = "type")]
    kind: Type,
    x: Option<f64>,
    y: Option<f64>,
    key: Option<Key>,
    name: Option<String>,
    value: Option<Numbers>,
    #[serde(default)]
    ramp: bool,
}

#[derive(Deserialize)]
#[serde(try_from = "Value")]
struct Numbers(Vec<f64>);

impl TryFrom<Value> for Numbers {
    type Error = &'static str;

    fn try_from(value: Value) -> Result<Self, Self::Error> {
        let items = value.as_array().map_or(std::slice::from_ref(&value), Vec::as_slice);
        let numbers = items.iter().map(|item| item.as_f64().or(item.as_bool().map(f64::from)));
        numbers
            .collect::<Option<_>>()
            .map(Self)
            .ok_or("a value is a number, `true`, `false`, or a list of those")
    }
}

#[derive(Deserialize)]
#[serde(try_from = "Value")]
struct Key(u8);

/// With serde's `try_from`, an error would be placed at the event after the one at fault.
impl<'de> Deserialize<'de> for Event {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Checked;
        impl<'de> Visitor<'de> for Checked {
            type Value = Event;

            fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
                formatter.write_str("an event")
            }

            fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Event, A::Error> {
                Fields::deserialize(MapAccessDeserializer::new(map))?.try_into().map_err(de::Error::custom)
            }
        }
        deserializer.deserialize_map(Checked)
    }
}

/// Scripts often write 640 as `640.0`.
fn whole(number: f64) -> Option<u32> {
    (f64::from(number as u32) == number).then_some(number as u32)
}

impl TryFrom<f64> for Side {
    type Error = &'static str;

    fn try_from(pixels: f64) -> Result<Self, Self::Error> {
        whole(pixels).filter(|&pixels| pixels > 0).map(Self).ok_or("`size` needs whole numbers above 0")
    }
}

impl TryFrom<Fields> for Event {
    type Error = &'static str;

    fn try_from(fields: Fields) -> Result<Self, Self::Error> {
        let position = fields.x.zip(fields.y).map(Into::into).ok_or("a mouse event needs `x` and `y`");
        let key = fields.key.map(|Key(code)| code).ok_or("a key event needs `key`");
        let action = match fields.kind {
            Type::MouseDown => Action::MouseDown(position?),
            Type::MouseMove => Action::MouseMove(position?),
            Type::MouseUp => Action::MouseUp,
            Type::KeyDown => Action::KeyDown(key?),
            Type::KeyUp => Action::KeyUp(key?),
            Type::Uniform => {
                let (name, Numbers(value)) =
                    fields.name.zip(fields.value).ok_or("a uniform event needs `name` and `value`")?;
                Action::Uniform { name, value, ramp: fields.ramp }
            }
        };
        Ok(Self { time: fields.time, action })
    }
}

impl TryFrom<Value> for Key {
    type Error = String;

    fn try_from(value: Value) -> Result<Self, String> {
        let code = value.as_str().map_or_else(|| whole(value.as_f64()?)?.try_into().ok(), code_of);
        let expected = r#"a key code from 0 to 255, or a name such as "W", "Space" or "ArrowLeft""#;
        code.map(Self).ok_or_else(|| format!("unknown key {value}, expected {expected}"))
    }
}

fn code_of(name: &str) -> Option<u8> {
    match name.as_bytes() {
        [only] if only.is_ascii_alphanumeric() => Some(only.to_ascii_uppercase()),
        [b'F' | b'f', ..] => {
            name[1..].parse::<u8>().ok().filter(|number| (1..=24).contains(number)).map(|number| 111 + number)
        }
        _ => KEYS.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|&(_, code)| code),
    }
}

pub(super) fn read(name: &str, json: &str) -> Result<Recording, Error> {
    let refuse = |error| json_error(name, json, &error, "cannot read these events");
    let Heading { version } = serde_json::from_str(json).map_err(refuse)?;
    if version != VERSION {
        let message =
            format!("`{name}` has events of version {version}, and this tetra reads version {VERSION}");
        return Err(Error::new(ErrorKind::Source, message));
    }
    serde_json::from_str(json).map_err(refuse)
}

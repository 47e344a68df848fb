//! Wire text as a [`Value`] in a report. A `Value` has no number past 64 bits, so there such a
//! constant holds its digits as a string. In the report's JSON it is a number again.

use super::cursor::{Cursor, shallow};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::value::RawValue;
use serde_json::{Map, Value};
use std::fmt::Display;

/// What is too deep to read back stays text.
pub(crate) fn to_value(json: impl Display) -> Value {
    let text = json.to_string();
    let read = shallow(&text).ok().and_then(|()| value(&mut Cursor(&text), false));
    read.unwrap_or(Value::String(text))
}

fn is_integer_tag(tag: &Value) -> bool {
    tag == "int" || tag == "nat"
}

fn value(json: &mut Cursor, is_constant: bool) -> Option<Value> {
    match json.peek()? {
        b'[' => {
            let mut items = Vec::new();
            let item = |json: &mut Cursor| {
                let is_constant = matches!(&items[..], [tag] if is_integer_tag(tag));
                value(json, is_constant).map(|item| items.push(item)).is_some()
            };
            json.sequence(*b"[]", item).then_some(Value::Array(items))
        }
        b'{' => {
            let mut keys = Map::new();
            let whole = json.object(|json, key| {
                value(json, false).map(|value| keys.insert(key.into(), value)).is_some()
            });
            whole.then_some(Value::Object(keys))
        }
        b'"' => json.string().map(Value::from),
        b't' | b'f' | b'n' => serde_json::from_str(json.raw()?).ok(),
        _ => {
            let number = json.raw()?;
            let small =
                number.parse::<i64>().map(Value::from).or(number.parse::<u64>().map(Value::from));
            let large = || {
                if is_constant {
                    Some(number.into())
                } else {
                    number.parse::<f64>().ok().map(Value::from)
                }
            };
            small.ok().or_else(large)
        }
    }
}

struct Exact<'v>(&'v Value);

impl Serialize for Exact<'_> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            Value::Array(items) => match &items[..] {
                [tag, Value::String(digits)]
                    if is_integer_tag(tag) && Cursor(digits).digits() == Some(digits) =>
                {
                    (tag, RawValue::from_string(digits.clone()).ok()).serialize(to)
                }
                _ => to.collect_seq(items.iter().map(Exact)),
            },
            Value::Object(keys) => {
                to.collect_map(keys.iter().map(|(key, value)| (key, Exact(value))))
            }
            other => other.serialize(to),
        }
    }
}

pub(crate) fn serialize<S: Serializer>(value: &Value, to: S) -> Result<S::Ok, S::Error> {
    Exact(value).serialize(to)
}

pub(crate) fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Value, D::Error> {
    Box::<RawValue>::deserialize(from).map(to_value)
}

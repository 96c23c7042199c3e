//! Thrift's compact protocol, in which Parquet writes its headers and its footer.

const I32: u8 = 5;
const I64: u8 = 6;
const BINARY: u8 = 8;
const LIST: u8 = 9;
const STRUCT: u8 = 12;

pub fn varint(bytes: &mut Vec<u8>, mut value: u64) {
    while value >= 0x80 {
        bytes.push(value as u8 | 0x80);
        value >>= 7;
    }
    bytes.push(value as u8);
}

/// A struct, whose fields must come by rising number and at most 15 apart. No number in a footer is negative.
#[derive(Default)]
pub struct Struct {
    bytes: Vec<u8>,
    last_field: u8,
}

impl Struct {
    fn field(mut self, number: u8, kind: u8) -> Self {
        self.bytes.push((number - self.last_field) << 4 | kind);
        Self { last_field: number, ..self }
    }

    fn varint(mut self, value: u64) -> Self {
        varint(&mut self.bytes, value);
        self
    }

    fn raw(mut self, bytes: &[u8]) -> Self {
        self.bytes.extend_from_slice(bytes);
        self
    }

    fn list(self, number: u8, kind: u8, count: usize) -> Self {
        match count {
            ..15 => self.field(number, LIST).raw(&[(count as u8) << 4 | kind]),
            _ => self.field(number, LIST).raw(&[0xf0 | kind]).varint(count as u64),
        }
    }

    pub fn i32(self, number: u8, value: usize) -> Self {
        self.field(number, I32).varint(2 * value as u64)
    }

    pub fn i64(self, number: u8, value: u64) -> Self {
        self.field(number, I64).varint(2 * value)
    }

    pub fn binary(self, number: u8, bytes: &[u8]) -> Self {
        self.field(number, BINARY).varint(bytes.len() as u64).raw(bytes)
    }

    pub fn nested(self, number: u8, inner: Self) -> Self {
        self.field(number, STRUCT).raw(&inner.finish())
    }

    pub fn i32s(self, number: u8, values: &[usize]) -> Self {
        values.iter().fold(self.list(number, I32, values.len()), |list, value| list.varint(2 * *value as u64))
    }

    pub fn one_text(self, number: u8, text: &str) -> Self {
        self.list(number, BINARY, 1).varint(text.len() as u64).raw(text.as_bytes())
    }

    /// `finished` holds `count` finished structs, end to end.
    pub fn structs(self, number: u8, count: usize, finished: &[u8]) -> Self {
        self.list(number, STRUCT, count).raw(finished)
    }

    pub fn finish(self) -> Vec<u8> {
        self.raw(&[0]).bytes
    }
}

//! A sweep's rows as Parquet, one row group for each wave.

use super::sweep_table::{Field, fields, reasons};
use crate::error::{Error, Result};
use crate::study::sweep::Rows;
use crate::study::sweep::chunk::Chunk;
use parquet::basic::{LogicalType, Repetition, Type as Physical};
use parquet::data_type::{ByteArray, ByteArrayType, DataType, DoubleType, FloatType, Int64Type};
use parquet::errors::ParquetError;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::{SerializedFileWriter, SerializedRowGroupWriter};
use parquet::schema::types::{ColumnPath, Type};
use std::collections::HashMap;
use std::fs::File;
use std::sync::Arc;

pub struct Parquet {
    writer: SerializedFileWriter<File>,
}

fn column<T: DataType>(
    group: &mut SerializedRowGroupWriter<File>,
    cells: impl Iterator<Item = Option<T::T>>,
) -> Result<(), ParquetError> {
    let mut levels = Vec::new();
    let values: Vec<T::T> = cells.inspect(|cell| levels.push(i16::from(cell.is_some()))).flatten().collect();
    let mut writer =
        group.next_column()?.ok_or_else(|| ParquetError::General("more columns than the schema has".to_owned()))?;
    writer.typed::<T>().write_batch(&values, Some(&levels), None)?;
    writer.close()
}

impl Parquet {
    pub fn new(rows: &Rows, file: File) -> Result<Self> {
        let kind = |field: Field| match field {
            Field::Design => Physical::INT64,
            Field::Axis(axis) if rows.space.axes[axis].unit().is_some() => Physical::DOUBLE,
            Field::Output(_) => Physical::FLOAT,
            _ => Physical::BYTE_ARRAY,
        };
        let named = fields(rows).into_iter().map(|field| (field.name(rows), kind(field)));
        let (mut fields, mut properties) = (Vec::new(), WriterProperties::builder().set_dictionary_enabled(false));
        for (name, kind) in named {
            let is_text = kind == Physical::BYTE_ARRAY;
            let field = Type::primitive_type_builder(&name, kind)
                .with_repetition(Repetition::OPTIONAL)
                .with_logical_type(is_text.then_some(LogicalType::String));
            fields.push(Arc::new(field.build().map_err(Error::failure)?));
            properties = properties.set_column_dictionary_enabled(ColumnPath::from(name), is_text);
        }
        let schema = Type::group_type_builder("sweep").with_fields(fields).build().map_err(Error::failure)?;
        Ok(Self {
            writer: SerializedFileWriter::new(file, schema.into(), properties.build().into())
                .map_err(Error::failure)?,
        })
    }

    pub fn write(&mut self, rows: &Rows, wave: &[Chunk]) -> Result<()> {
        self.write_group(rows, wave).map_err(Error::failure)
    }

    fn write_group(&mut self, all @ Rows { space, .. }: &Rows, wave: &[Chunk]) -> Result<(), ParquetError> {
        let mut group = self.writer.next_row_group()?;
        let rows = || wave.iter().flat_map(|chunk| (0..chunk.count).map(move |row| (chunk, row)));
        let mut texts: HashMap<String, ByteArray> = HashMap::new();
        let mut shared = |text: &str| {
            texts.get(text).cloned().unwrap_or_else(|| texts.entry(text.to_owned()).or_insert(text.into()).clone())
        };
        column::<Int64Type>(&mut group, rows().map(|(chunk, row)| Some(chunk.first as i64 + row as i64 + 1)))?;
        for (index, axis) in space.axes.iter().enumerate() {
            let values = rows().map(|(chunk, row)| chunk.value(space, index, row));
            match axis.unit() {
                Some(_) => column::<DoubleType>(
                    &mut group,
                    values.map(|value| Some(value.number).filter(|value| !value.is_nan())),
                )?,
                None => column::<ByteArrayType>(
                    &mut group,
                    values
                        .map(|value| Some(axis.text(value)).filter(|text| !text.is_empty()).map(|text| shared(&text))),
                )?,
            }
        }
        for field in fields(all).into_iter().skip(1 + space.axes.len()) {
            let Field::Output(output) = field else {
                let mut cells = Vec::new();
                wave.iter().for_each(|chunk| reasons(chunk, |_, reason| cells.push(reason.map(&mut shared))));
                column::<ByteArrayType>(&mut group, cells.into_iter())?;
                continue;
            };
            column::<FloatType>(
                &mut group,
                rows().map(|(chunk, row)| Some(chunk.results.outputs[output][row]).filter(|value| !value.is_nan())),
            )?;
        }
        group.close().map(drop)
    }

    pub fn finish(self) -> Result<()> {
        self.writer.close().map(drop).map_err(Error::failure)
    }
}

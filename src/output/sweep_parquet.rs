//! A sweep's rows as Parquet, one row group for each wave.

use super::sweep_table::{header, outputs, reasons};
use crate::error::{Error, Result};
use crate::study::sweep::chunk::Chunk;
use crate::study::sweep::space::Space;
use parquet::basic::{LogicalType, Repetition, Type as Physical};
use parquet::data_type::{ByteArray, ByteArrayType, DataType, DoubleType, FloatType, Int64Type};
use parquet::errors::ParquetError;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::{SerializedFileWriter, SerializedRowGroupWriter};
use parquet::schema::types::{ColumnPath, Type};
use std::collections::HashMap;
use std::fs::File;
use std::sync::Arc;

pub struct Parquet<'a> {
    space: &'a Space,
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

impl<'a> Parquet<'a> {
    pub fn new(space: &'a Space, file: File) -> Result<Self> {
        let keys =
            space.axes.iter().map(|axis| if axis.unit().is_some() { Physical::DOUBLE } else { Physical::BYTE_ARRAY });
        let kinds = [Physical::INT64]
            .into_iter()
            .chain(keys)
            .chain(outputs(space).into_iter().map(|_| Physical::FLOAT))
            .chain([Physical::BYTE_ARRAY]);
        let (mut fields, mut properties) = (Vec::new(), WriterProperties::builder().set_dictionary_enabled(false));
        for (name, kind) in header(space).into_iter().zip(kinds) {
            let is_text = kind == Physical::BYTE_ARRAY;
            let field = Type::primitive_type_builder(&name, kind)
                .with_repetition(Repetition::OPTIONAL)
                .with_logical_type(is_text.then_some(LogicalType::String));
            fields.push(Arc::new(field.build().map_err(Error::failure)?));
            properties = properties.set_column_dictionary_enabled(ColumnPath::from(name), is_text);
        }
        let schema = Type::group_type_builder("sweep").with_fields(fields).build().map_err(Error::failure)?;
        Ok(Self {
            space,
            writer: SerializedFileWriter::new(file, schema.into(), properties.build().into())
                .map_err(Error::failure)?,
        })
    }

    pub fn write(&mut self, wave: &[(Chunk, ())]) -> Result<()> {
        self.write_group(wave).map_err(Error::failure)
    }

    fn write_group(&mut self, wave: &[(Chunk, ())]) -> Result<(), ParquetError> {
        let (space, mut group) = (self.space, self.writer.next_row_group()?);
        let rows = || wave.iter().flat_map(|(chunk, ())| (0..chunk.count).map(move |row| (chunk, row)));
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
                    values.map(|(_, value)| Some(value).filter(|value| !value.is_nan())),
                )?,
                None => column::<ByteArrayType>(
                    &mut group,
                    values
                        .map(|value| Some(axis.text(value)).filter(|text| !text.is_empty()).map(|text| shared(&text))),
                )?,
            }
        }
        for output in outputs(space) {
            column::<FloatType>(
                &mut group,
                rows().map(|(chunk, row)| {
                    Some(chunk.results.outputs[output as usize][row]).filter(|value| !value.is_nan())
                }),
            )?;
        }
        let mut cells = Vec::new();
        wave.iter().for_each(|(chunk, ())| reasons(chunk, |_, reason| cells.push(reason.map(&mut shared))));
        column::<ByteArrayType>(&mut group, cells.into_iter())?;
        group.close().map(drop)
    }

    pub fn finish(self) -> Result<()> {
        self.writer.close().map(drop).map_err(Error::failure)
    }
}

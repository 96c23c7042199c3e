//! NI's TDMS, after its "TDMS File Format Internal Structure": segments of a lead-in, metadata and chunks of data.

mod objects;
mod scaling;

use super::bytes::{Stream, damaged, word};
use super::samples::{Allowance, MOST_VALUES};
use super::series::{Found, Series};
use crate::error::{Result, excerpt};
use crate::input::binary::TDMS;
use crate::warning::{Code, Warning};
use objects::{Index, Kind, Object, Objects};
use std::io::Read;

const LEAD_IN: u64 = 28;
const HAS_METADATA: u64 = 1 << 1;
const HAS_NEW_LIST: u64 = 1 << 2;
const HAS_DATA: u64 = 1 << 3;
const IS_INTERLEAVED: u64 = 1 << 5;
const IS_BIG_ENDIAN: u64 = 1 << 6;
/// Bytes that are read at once.
const PIECE: u64 = 1 << 16;
const WIDEST_ROW: u64 = 1 << 20;

/// Rows of equal width within a chunk.
struct Block {
    rows: u64,
    width: u64,
    /// An object, its type, and where it lies in a row.
    columns: Vec<(usize, Kind, usize)>,
}

/// The blocks of each chunk: one for each channel, one for all if they are interleaved, or one for each DAQmx buffer.
fn blocks(objects: &Objects, is_interleaved: bool) -> Result<Vec<Block>> {
    let index =
        |place: &usize| Some((*place, objects.all[*place].index.as_ref().filter(|_| objects.all[*place].has_data)?));
    let channels: Vec<(usize, &Index)> =
        objects.listed.iter().filter_map(index).filter(|(_, index)| index.count > 0).collect();
    let mut blocks: Vec<Block> = Vec::new();
    for (place, Index { kind, count, daqmx }) in channels.iter().copied() {
        let (block, offset) = match daqmx {
            _ if daqmx.as_ref().map(|own| &own.widths) != channels[0].1.daqmx.as_ref().map(|first| &first.widths) => {
                return Err(damaged("the channels of a segment disagree on their buffers"));
            }
            Some(daqmx) => {
                blocks.extend(daqmx.widths.iter().skip(blocks.len()).map(|width| Block {
                    rows: 0,
                    width: *width,
                    columns: Vec::new(),
                }));
                (&mut blocks[daqmx.buffer], daqmx.offset)
            }
            None => {
                if !is_interleaved || blocks.is_empty() {
                    blocks.push(Block { rows: *count, width: 0, columns: Vec::new() });
                }
                let (last, size) = (blocks.len() - 1, kind.size() as u64);
                blocks[last].width += size;
                let offset = (blocks[last].width - size) as usize;
                (&mut blocks[last], offset)
            }
        };
        if ![0, *count].contains(&block.rows) || block.width > WIDEST_ROW {
            return Err(damaged("channels that share rows differ in length"));
        }
        block.rows = *count;
        block.columns.extend((!matches!(kind, Kind::Other(_))).then_some((place, *kind, offset)));
    }
    blocks.retain(|block| block.rows > 0 && block.width > 0);
    Ok(blocks)
}

struct Segments<'a> {
    stream: Stream<'a>,
    objects: Objects,
    allowance: Allowance,
    buffer: Vec<u8>,
    /// The most bytes that the file may still have.
    left: u64,
}

impl Segments<'_> {
    /// Gives whether all of its rows were there.
    fn read_block(&mut self, block: &Block, length: &mut u64) -> Result<bool> {
        let mut rows = block.rows.min(*length / block.width);
        let is_whole = rows == block.rows;
        while rows > 0 {
            let wanted = rows.min(PIECE.div_ceil(block.width));
            self.stream.fill(wanted * block.width, &mut self.buffer)?;
            for (object, kind, offset) in &block.columns {
                let samples = &mut self.objects.all[*object].samples;
                samples.reserve(wanted as usize)?;
                for row in self.buffer.chunks_exact(block.width as usize) {
                    samples.push(kind.decode(&row[*offset..], self.stream.is_big_endian));
                }
            }
            if (self.buffer.len() as u64) < wanted * block.width {
                return Ok(false);
            }
            (rows, *length) = (rows - wanted, *length - wanted * block.width);
        }
        Ok(is_whole)
    }

    /// Gives whether the data end with a whole chunk.
    fn read_data(&mut self, mut length: u64, is_interleaved: bool) -> Result<bool> {
        let blocks = blocks(&self.objects, is_interleaved)?;
        let total = |each: &dyn Fn(&Block) -> u64| {
            blocks.iter().map(|block| block.rows as f64 * each(block) as f64).sum::<f64>()
        };
        let (bytes, values) = (total(&|block| block.width), total(&|block| block.columns.len() as u64));
        if bytes == 0.0 {
            return Err(damaged("a segment has data, and no channel to which they belong"));
        }
        if values > bytes {
            return Err(damaged("channels overlap in their buffer"));
        }
        self.allowance.spend((length as f64 * values / bytes) as u64)?;
        while length > 0 {
            for block in &blocks {
                if !self.read_block(block, &mut length)? {
                    self.stream.skip(length)?;
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// Gives whether the file ends where a segment does.
    fn read_all(&mut self) -> Result<bool> {
        let mut lead_in = Vec::new();
        loop {
            self.stream.fill(LEAD_IN, &mut lead_in)?;
            if (lead_in.len() as u64) < LEAD_IN {
                return Ok(lead_in.is_empty());
            }
            if !lead_in.starts_with(TDMS) {
                // A logger that makes room in advance leaves zeros behind.
                let is_padding = lead_in.iter().all(|byte| *byte == 0);
                return if is_padding {
                    Ok(false)
                } else {
                    Err(damaged("a segment does not start where the last one ends"))
                };
            }
            let flags = word(&lead_in[4..8], false);
            self.stream.is_big_endian = flags & IS_BIG_ENDIAN != 0;
            let [stated, metadata] = [12, 20].map(|at| word(&lead_in[at..at + 8], self.stream.is_big_endian));
            let length = stated.min(self.left.saturating_sub(LEAD_IN));
            self.left = self.left.saturating_sub(LEAD_IN + length);
            if metadata > length {
                return if stated > length {
                    Ok(false)
                } else {
                    Err(damaged("a segment is shorter than its metadata"))
                };
            }
            let mut source = self.stream.source.take(metadata);
            let mut stream = Stream { source: &mut source, is_big_endian: self.stream.is_big_endian };
            if flags & HAS_METADATA != 0 {
                if flags & HAS_NEW_LIST != 0 {
                    self.objects.clear_list();
                }
                self.objects.update(&mut stream)?;
            }
            stream.skip(metadata)?;
            let data = length - metadata;
            let is_whole = match flags & HAS_DATA != 0 && data > 0 {
                true => self.read_data(data, flags & IS_INTERLEAVED != 0)?,
                false => self.stream.skip(data)? == data,
            };
            if stated > length || (!is_whole && self.left == 0) {
                return Ok(false);
            }
            // Interleaved rows may end anywhere, but other channels would be left out of step.
            if !is_whole && blocks(&self.objects, flags & IS_INTERLEAVED != 0)?.len() > 1 {
                return Err(damaged("a segment does not hold as many samples as it states"));
            }
        }
    }
}

fn series(mut object: Object, warnings: &mut Vec<Warning>) -> Option<Series> {
    let [group, name] = <[String; 2]>::try_from(std::mem::take(&mut object.names)).ok()?;
    let mut unit = ["unit_string", "NI_UnitDescription", "unit"]
        .iter()
        .find_map(|key| object.text(key))
        .unwrap_or_default()
        .to_owned();
    let is_timed = object.text("wf_xunit_string").is_none_or(|unit| unit == "s");
    let step = object.number("wf_increment").filter(|_| is_timed);
    let timing = step.map(|step| [object.number("wf_start_offset").unwrap_or(0.0), step]);
    if object.index.as_ref()?.kind == Kind::Stamp {
        unit = "s".to_owned();
    }
    let samples = match scaling::polynomials(&object) {
        Ok(steps) if steps.is_empty() => object.samples,
        Ok(steps) => object.samples.map(&|raw| scaling::apply(&steps, raw)),
        Err(kind) => {
            warnings.push(
                Code::ScaleNotApplied
                    .warn(format!("channel `{}` has a {kind} scale, which is not applied", excerpt(&name))),
            );
            unit = "raw counts".to_owned();
            object.samples
        }
    };
    Some(Series { name, group, unit, timing, samples })
}

pub fn read(source: &mut dyn Read, size: u64) -> Result<Found> {
    let mut segments = Segments {
        stream: Stream { source, is_big_endian: false },
        objects: Objects::default(),
        allowance: Allowance::new(MOST_VALUES),
        buffer: Vec::new(),
        left: size,
    };
    let is_whole = segments.read_all()?;
    let mut warnings = Vec::from_iter(
        (!is_whole).then(|| Code::FileCutShort.warn("it is cut short, as by a crash, and is read as far as it goes")),
    );
    let series = segments.objects.all.into_iter().filter_map(|object| series(object, &mut warnings)).collect();
    Ok(Found { series, warnings })
}

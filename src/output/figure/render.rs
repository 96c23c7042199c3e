//! Draws a page with plotters. Its backends take whole pixels, so both canvases are oversized.

use super::colour::{Colour, WHITE};
use super::layout::Page;
use super::marks::{DASHES, Shape, Text, dashes};
use super::picture::Picture;
use super::{Align, Point, font};
use crate::error::{Error, Result};
use ab_glyph::Font;
use base64::prelude::{BASE64_STANDARD, Engine};
use plotters::prelude::{
    BitMapBackend, Color, DrawingBackend, FontDesc, FontFamily, FontStyle, FontTransform, SVGBackend,
};
use plotters::style::text_anchor::{HPos, Pos, VPos};

const SVG_SCALE: f64 = 10.0;
/// The SVG backend has no dashes. A line is marked with this opacity, which is then swapped for them.
const DASHED: f64 = 0.5;
const PNG_SCALE: f64 = 5.0;
/// Each pixel of the PNG is the mean of a square of this side.
const SUPERSAMPLING: usize = 3;
/// Each of red, green and blue where nothing is drawn.
const PAPER: u8 = 255;
/// 1,500 pixels across 127 mm: 300 to the inch.
const PIXELS_PER_METRE: u32 = 11_811;

fn pixel([x, y]: Point, scale: f64) -> (i32, i32) {
    ((x * scale).round() as i32, (y * scale).round() as i32)
}

/// A line is simplified in runs of so many points, since on a sawtooth the work grows as the square of the run.
const LONGEST_RUN: usize = 1024;

fn pixels(points: &[Point], scale: f64) -> Vec<(i32, i32)> {
    let mut kept = points[..points.len().min(1)].to_vec();
    for first in (0..points.len()).step_by(LONGEST_RUN) {
        simplify(&points[first..points.len().min(first + LONGEST_RUN + 1)], 0.5 / scale, &mut kept);
    }
    kept.into_iter().map(|point| pixel(point, scale)).collect()
}

/// Douglas and Peucker's method: adds to `kept` the points after the first that the line needs, to stay within `tolerance`.
fn simplify(points: &[Point], tolerance: f64, kept: &mut Vec<Point>) {
    let [from, between @ .., to] = points else { return };
    let chord = [to[0] - from[0], to[1] - from[1]];
    let distance = |point: &Point| {
        let offset = [point[0] - from[0], point[1] - from[1]];
        let along = ((offset[0] * chord[0] + offset[1] * chord[1]) / (chord[0].powi(2) + chord[1].powi(2)).max(1e-12))
            .clamp(0.0, 1.0);
        (offset[0] - along * chord[0]).powi(2) + (offset[1] - along * chord[1]).powi(2)
    };
    match between.iter().map(distance).enumerate().max_by(|a, b| a.1.total_cmp(&b.1)) {
        Some((farthest, squared)) if squared > tolerance * tolerance => {
            simplify(&points[..farthest + 2], tolerance, kept);
            simplify(&points[farthest + 1..], tolerance, kept);
        }
        _ => kept.push(*to),
    }
}

fn draw_filled(backend: &mut impl DrawingBackend, shape: &Shape, scale: f64) -> Result<()> {
    match shape {
        Shape::Polygon(points, colour) => backend.fill_polygon(pixels(points, scale), &colour.filled()),
        Shape::Disc(at, colour, radius) => {
            backend.draw_circle(pixel(*at, scale), (radius * scale).round() as u32, &colour.filled(), true)
        }
        _ => Ok(()),
    }
    .map_err(Error::failure)
}

pub fn svg(page: &Page) -> Result<String> {
    let (mut svg, mut pictures) = (String::new(), String::new());
    let (width, height) = pixel(page.size, SVG_SCALE);
    let mut backend = SVGBackend::with_string(&mut svg, (width as u32, height as u32));
    backend.draw_rect((0, 0), (width, height), &WHITE.filled(), true).map_err(Error::failure)?;
    for shape in &page.shapes {
        match shape {
            Shape::Line(points, colour, width) | Shape::Dashed(points, colour, width) => {
                let opacity = if matches!(shape, Shape::Dashed(..)) { DASHED } else { 1.0 };
                let style = colour.mix(opacity).stroke_width((width * SVG_SCALE) as u32);
                backend.draw_path(pixels(points, SVG_SCALE), &style).map_err(Error::failure)?;
            }
            Shape::Picture(corners, picture) => pictures += &svg_picture(*corners, picture)?,
            Shape::Text(text) => svg_text(&mut backend, text)?,
            filled => draw_filled(&mut backend, filled, SVG_SCALE)?,
        }
    }
    backend.present().map_err(Error::failure)?;
    drop(backend);
    let family = format!(" font-family=\"{}\"", font::FAMILY);
    let size = format!("width=\"{}\" height=\"{}\" stroke-linejoin=\"round\"{family}", page.size[0], page.size[1]);
    let dashes = format!(" stroke-dasharray=\"{} {}\"", DASHES[0] * SVG_SCALE, DASHES[1] * SVG_SCALE);
    let svg =
        svg.replace(&family, "").replace(" opacity=\"1\"", "").replace(&format!(" opacity=\"{DASHED}\""), &dashes);
    // The backend has no pictures, so they go in just above its background.
    Ok(svg.replacen(&format!("width=\"{width}\" height=\"{height}\""), &size, 1).replacen(
        "/>\n",
        &format!("/>\n{pictures}"),
        1,
    ))
}

fn svg_picture(corners: [Point; 2], picture: &Picture) -> Result<String> {
    let ([(left, top), (right, bottom)], bytes) =
        (corners.map(|corner| pixel(corner, SVG_SCALE)), encode(&picture.pixels, [picture.side; 2]));
    let (width, height, data) = (right - left, bottom - top, BASE64_STANDARD.encode(bytes.map_err(Error::failure)?));
    Ok(format!(
        "<image x=\"{left}\" y=\"{top}\" width=\"{width}\" height=\"{height}\" href=\"data:image/png;base64,{data}\"/>\n"
    ))
}

fn png_picture(backend: &mut BitMapBackend, corners: [Point; 2], picture: &Picture) -> Result<()> {
    let [(left, top), (right, bottom)] = corners.map(|corner| pixel(corner, PNG_SCALE));
    let (width, height) = (right - left, bottom - top);
    let image = picture.resampled(width as usize, height as usize);
    backend.blit_bitmap((left, top), (width as u32, height as u32), &image).map_err(Error::failure)
}

fn svg_text(backend: &mut SVGBackend, text: &Text) -> Result<()> {
    // The backend divides the size by this.
    const SIZE_DIVISOR: f64 = 1.24;
    let weight = if text.is_bold { FontStyle::Bold } else { FontStyle::Normal };
    let turn = if text.is_turned { FontTransform::Rotate270 } else { FontTransform::None };
    let anchor = [HPos::Left, HPos::Center, HPos::Right][text.align as usize];
    let font = FontDesc::new(FontFamily::Name(font::FAMILY), text.size * SVG_SCALE * SIZE_DIVISOR, weight);
    let style = font.transform(turn).color(&text.colour).pos(Pos::new(anchor, VPos::Center));
    backend.draw_text(&text.text, &style, pixel(text.at, SVG_SCALE)).map_err(Error::failure)
}

pub fn png(page: &Page) -> Result<Vec<u8>> {
    let [width, height] = page.size.map(|side| (side * PNG_SCALE) as usize / SUPERSAMPLING);
    let mut canvas = vec![PAPER; 3 * width * height * SUPERSAMPLING * SUPERSAMPLING];
    let mut backend =
        BitMapBackend::with_buffer(&mut canvas, ((width * SUPERSAMPLING) as u32, (height * SUPERSAMPLING) as u32));
    for shape in &page.shapes {
        match shape {
            Shape::Line(points, colour, width) => png_line(&mut backend, points, *colour, *width)?,
            Shape::Dashed(points, colour, width) => {
                dashes(points).iter().try_for_each(|dash| png_line(&mut backend, dash, *colour, *width))?
            }
            Shape::Picture(corners, picture) => png_picture(&mut backend, *corners, picture)?,
            Shape::Text(text) => png_text(&mut backend, text),
            filled => draw_filled(&mut backend, filled, PNG_SCALE)?,
        }
    }
    drop(backend);
    encode(&averaged(&canvas, width), [width, height]).map_err(Error::failure)
}

/// The backend's own wide lines grow spikes at sharp turns.
fn png_line(backend: &mut BitMapBackend, points: &[Point], colour: Colour, width: f64) -> Result<()> {
    let pieces = points.windows(2).map(|pair| Shape::Polygon(stroke(pair[0], pair[1], width / 2.0), colour));
    let joints = points.windows(3).map(|three| Shape::Disc(three[1], colour, width / 2.0 - 0.15));
    pieces.chain(joints).try_for_each(|shape| draw_filled(backend, &shape, PNG_SCALE))
}

/// The outline of a straight piece of line.
fn stroke(from: Point, to: Point, half_width: f64) -> Vec<Point> {
    let length = (to[0] - from[0]).hypot(to[1] - from[1]).max(1e-9);
    // A filled polygon includes its boundary, which adds half a pixel on each side.
    let reach = (half_width - 0.5 / PNG_SCALE) / length;
    let (x, y) = ((from[1] - to[1]) * reach, (to[0] - from[0]) * reach);
    vec![[from[0] + x, from[1] + y], [to[0] + x, to[1] + y], [to[0] - x, to[1] - y], [from[0] - x, from[1] - y]]
}

/// plotters' own text ignores the side bearings of glyphs, which spaces the letters unevenly.
fn png_text(backend: &mut BitMapBackend, text: &Text) {
    let (glyphs, width) = font::glyphs(&text.text, text.size * PNG_SCALE, text.is_bold);
    let start = match text.align {
        Align::Left => 0.0,
        Align::Centre => -width / 2.0,
        Align::Right => -width,
    };
    let ((x, y), baseline) = (pixel(text.at, PNG_SCALE), 0.33 * text.size * PNG_SCALE);
    for outline in glyphs.into_iter().filter_map(|glyph| font::font(text.is_bold).outline_glyph(glyph)) {
        let corner = outline.px_bounds().min;
        let (left, top) = ((start + f64::from(corner.x)) as i32, (baseline + f64::from(corner.y)) as i32);
        outline.draw(|across, down, cover| {
            let (along, below) = (left + across as i32, top + down as i32);
            let at = if text.is_turned { (x + below, y - along) } else { (x + along, y + below) };
            if cover > 0.02 {
                // A pixel off the canvas is skipped, and nothing else can fail.
                let _ = backend.draw_pixel(at, text.colour.mix(cover.min(1.0).into()).to_backend_color());
            }
        });
    }
}

/// The mean of each square of the canvas. Most squares are bare paper, and those need no sums.
fn averaged(canvas: &[u8], width: usize) -> Vec<u8> {
    const BLOCK: usize = 3 * SUPERSAMPLING;
    let mut image = vec![PAPER; canvas.len() / SUPERSAMPLING.pow(2)];
    let rows_of_blocks = canvas.as_chunks::<BLOCK>().0.chunks_exact(width * SUPERSAMPLING);
    for (blocks, pixels) in rows_of_blocks.zip(image.as_chunks_mut::<3>().0.chunks_exact_mut(width)) {
        for (column, pixel) in pixels.iter_mut().enumerate() {
            let square: [_; SUPERSAMPLING] = [&blocks[column], &blocks[width + column], &blocks[2 * width + column]];
            if *square[0] == [PAPER; BLOCK] && square[1] == square[0] && square[2] == square[0] {
                continue;
            }
            for (part, mean) in pixel.iter_mut().enumerate() {
                let mut sum = 0;
                for row in square {
                    sum += u16::from(row[part]) + u16::from(row[part + 3]) + u16::from(row[part + 6]);
                }
                *mean = (sum / SUPERSAMPLING.pow(2) as u16) as u8;
            }
        }
    }
    image
}

fn encode(image: &[u8], [width, height]: [usize; 2]) -> Result<Vec<u8>, png::EncodingError> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width as u32, height as u32);
    encoder.set_color(if image.len() == width * height { png::ColorType::Grayscale } else { png::ColorType::Rgb });
    encoder.set_filter(png::Filter::Up);
    encoder.set_deflate_compression(png::DeflateCompression::Level(4));
    encoder.set_pixel_dims(Some(png::PixelDimensions {
        xppu: PIXELS_PER_METRE,
        yppu: PIXELS_PER_METRE,
        unit: png::Unit::Meter,
    }));
    let mut writer = encoder.write_header()?;
    writer.write_image_data(image)?;
    writer.finish()?;
    Ok(bytes)
}

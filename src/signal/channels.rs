//! Which channels of a recording are the thrust and the torque, and what their numbers are worth.

use super::{Channel, Recording};
use crate::error::{Error, Result, unknown};
use crate::table::Role;
use crate::table::header::interpret;
use crate::units::display::{labelled, slug};

use crate::units::quantity::Quantity;
use crate::units::{ByLoad, Dimension, Load};

/// Estimate: no data acquisition card reads more than this many volts.
const HIGHEST_VOLTAGE: f64 = 30.0;

/// What the user can say about a recording that it does not say itself.
#[derive(Clone, Debug, Default)]
pub struct Channels {
    /// The channel of each load, by name or number, or `none`.
    pub names: ByLoad<Option<String>>,
    /// What one recorded unit is worth, such as `500 N`.
    pub scales: ByLoad<Option<String>>,
    /// The times to average between, as `FROM..TO`.
    pub window: Option<String>,
    /// Samples a second, for a recording with no times.
    pub rate: Option<f64>,
}

/// The channel that holds a load.
#[derive(Clone, Copy, Debug)]
pub struct Pickup {
    pub channel: usize,
    /// The N or N·m in one of the channel's units.
    pub scale: f64,
}

pub fn is_voltage(unit: &str) -> bool {
    ["v", "volt", "volts", "mv"].contains(&unit.to_lowercase().as_str())
}

impl Channels {
    pub(super) fn window(&self, [start, end]: [f64; 2]) -> Result<Option<[f64; 2]>> {
        let Some(text) = &self.window else { return Ok(None) };
        let fix = format!("give two rising times within the recording's {start}..{end} s");
        let wrong = || Error::input(format!("--window {text} is no stretch of the recording")).fix(&fix);
        let (from, to) = text.split_once("..").or_else(|| text.split_once(':')).ok_or_else(wrong)?;
        let [from, to] = [from, to].map(|time| Quantity::parse(time, Dimension::Time).map(|time| time.value));
        let slack = 0.01 * (end - start);
        Some([from?, to?])
            .filter(|[from, to]| from < to && start - slack <= *from && *to <= end + slack)
            .map(Some)
            .ok_or_else(wrong)
    }

    pub(super) fn pick(&self, recording: &Recording, notes: &mut Vec<String>) -> Result<ByLoad<Option<Pickup>>> {
        let channels = &recording.channels;
        let mut picked = ByLoad::try_new(|load| find(channels, load, self.names[load].as_deref()))?;
        let scaled = Load::ALL.into_iter().find(|load| self.scales[*load].is_some());
        if let Some(load) = scaled.filter(|_| picked == ByLoad::both(None) && channels.len() == 1) {
            picked[load] = Some(0);
        }
        if picked.thrust == picked.torque {
            let listed: Vec<String> = channels.iter().map(|channel| labelled(&channel.name, &channel.unit)).collect();
            let volts =
                if channels.iter().any(|channel| is_voltage(&channel.unit)) { ", and volts have no scale" } else { "" };
            let cause =
                format!("it is not clear which of {} is the thrust and which the torque{volts}", listed.join(", "));
            return Err(Error::input(cause).fix("say so with --thrust CHANNEL or --torque CHANNEL, and for volts add --thrust-scale '500 N' or --torque-scale '2 Nm'"));
        }
        ByLoad::try_new(|load| {
            let mut pickup = |channel: usize| {
                Ok(Pickup { channel, scale: scale(&channels[channel], load, self.scales[load].as_deref(), notes)? })
            };
            picked[load].map(&mut pickup).transpose()
        })
    }
}

fn find(channels: &[Channel], load: Load, asked: Option<&str>) -> Result<Option<usize>> {
    if asked == Some("none") {
        return Ok(None);
    }
    if let Some(asked) = asked {
        let by_number = || asked.parse::<usize>().ok()?.checked_sub(1).filter(|index| *index < channels.len());
        let is_named = |channel: &Channel| {
            [slug(&channel.name), slug(&format!("{} {}", channel.name, channel.unit))].contains(&slug(asked))
        };
        let by_column = || channels.iter().position(|channel| channel.name == format!("column {asked}"));
        let found = channels.iter().position(is_named).or_else(by_column).or_else(by_number);
        return found
            .map(Some)
            .ok_or_else(|| unknown("channel", asked, channels.iter().map(|channel| channel.name.as_str())));
    }
    let role = Role::Load(load);
    let is_so_named = |channel: &Channel| {
        let name = slug(&channel.name);
        let stem = name.rsplit_once('_').filter(|(_, unit)| is_voltage(unit)).map_or(name.as_str(), |(stem, _)| stem);
        interpret(stem, None, &[]).is_ok_and(|meaning| meaning.role == role)
    };
    let by_unit: Vec<usize> =
        (0..channels.len()).filter(|index| load.dimension().unit(&channels[*index].unit).is_ok()).collect();
    let is_sideways =
        |index: &usize| ["fx", "fy", "mx", "my"].iter().any(|name| slug(&channels[*index].name).starts_with(name));
    Ok(channels
        .iter()
        .position(is_so_named)
        .or(by_unit.first().copied().filter(|only| by_unit.len() == 1 && !is_sideways(only))))
}

fn scale(channel: &Channel, load: Load, stated: Option<&str>, notes: &mut Vec<String>) -> Result<f64> {
    let (dimension, name) = (load.dimension(), &channel.name);
    let (flag, base) = (format!("--{}-scale", load.name()), dimension.base().symbol);
    if let Some(text) = stated {
        let size = Quantity::parse(text.trim().trim_end_matches("/V").trim_end_matches("/mV"), dimension)
            .map_err(|error| error.within(&flag))?
            .value
            .abs();
        return Some(size)
            .filter(|size| (1e-12..1e12).contains(size))
            .ok_or_else(|| Error::input(format!("{flag} is 0 or out of range")).fix("give the amplifier's scale"));
    }
    let largest = f64::from(channel.values.iter().fold(0.0, |largest: f32, value| largest.max(value.abs())));
    match channel.unit.to_lowercase().as_str() {
        "" => notes.push(format!("channel `{name}` has no unit, and is read as {base}; {flag} changes that")),
        unit if is_voltage(unit) && unit != "mv" && largest > HIGHEST_VOLTAGE => {
            notes.push(format!("channel `{name}` is labelled volts but reaches {largest:.0}, which no card reads, so it is taken to hold {base}; {flag} changes that"));
        }
        unit if is_voltage(unit) => {
            return Err(Error::input(format!("channel `{name}` is in volts, and has no scale")).fix(format!(
                "give the amplifier's scale, such as {flag} '{} {base}'",
                ByLoad { thrust: 500, torque: 2 }[load]
            )));
        }
        _ => {
            return dimension.unit(&channel.unit).map(|unit| unit.size).map_err(|error| {
                error.within(format!("channel `{name}`")).fix(format!("say what one unit is worth with {flag}"))
            });
        }
    }
    Ok(1.0)
}

//! Second looks at a table's columns, by their neighbours, their words in other languages, and their units.

use super::header::{endings, name_and_unit};
use super::layout::Layout;
use super::{Column, Role, Table, vocabulary};
use crate::error::{Error, Result, excerpt};
use crate::job::keys::Key;
use crate::job::setting::Address;
use crate::numeric::stats::varies;
use crate::units::display::slug;
use crate::units::{Basis, Dimension, Load, Unit};
use crate::warning::{Code, Warning};

/// Estimate: two columns of one quantity agree this well after rounding.
const SLACK: f64 = 0.03;
/// A column with such a word is something else than its unit suggests.
const QUALIFIERS: &str = "max maximum maximal peak min minimum std stdev sd rms error limit range amplitude \
    predicted prediction pred calculated calc model simulated sim fem theoretical ref reference rated nominal \
    retract retraction rapid peck critical x y fx fy fc fr fp mx my radial lateral side tangential cutting resultant \
    clamp clamping preload tapping idle friction pump fan motor";

fn is_tip_angle(header: &str) -> bool {
    slug(header).starts_with("tip_angle")
}

fn key(key: Key) -> Role {
    Role::Key(Address::Number(key.of(0)))
}

/// A header's name, and its unit as it is written: in brackets, below it, or as its last words.
fn readings<'a>(header: &'a str, below: Option<&'a str>) -> Vec<(&'a str, Option<&'a str>)> {
    let (name, unit) = name_and_unit(header);
    match unit.or(below) {
        Some(unit) => vec![(name, Some(unit))],
        None => {
            [(name, None)].into_iter().chain(endings(name).into_iter().map(|(stem, end)| (stem, Some(end)))).collect()
        }
    }
}

/// The role and the unit that a header's words give.
pub fn by_words(header: &str, below: Option<&str>) -> Option<(Role, Option<&'static Unit>)> {
    readings(header, below).into_iter().find_map(|(name, unit)| {
        let (roles, needs_unit) = vocabulary::meanings(name);
        roles.into_iter().find_map(|role| match (unit, role.dimension()) {
            (Some(unit), Some(dimension)) => Some((role, Some(dimension.unit(unit).ok()?))),
            // `Vorschub/Zahn` is no feed for each turn.
            _ => (!needs_unit && unit.is_none()).then_some((role, None)),
        })
    })
}

impl Column {
    /// What its unit alone suggests. `ms` and `nm` are likelier a time and a length than a speed and a torque.
    pub fn role_by_unit(&self) -> Option<Role> {
        let (unit, text) = (self.unit?, &self.unit_text);
        let is_newtons = text.contains(['N', 'Н', '牛']) || text.contains("lb") || text.contains("kgf");
        match unit.dimension {
            Dimension::SpindleSpeed => Some(key(Key::SpindleSpeed)),
            Dimension::CuttingSpeed if unit.symbol != "m/s" || text.contains('/') => Some(key(Key::CuttingSpeed)),
            Dimension::Feed => Some(key(Key::Feed)),
            Dimension::Force if is_newtons => Some(Role::Load(Load::Thrust)),
            Dimension::Torque if is_newtons => Some(Role::Load(Load::Torque)),
            _ => None,
        }
    }
}

impl Table {
    fn has(&self, role: &Role) -> bool {
        self.column(role).is_some()
    }

    fn has_fx(&self) -> bool {
        self.columns.iter().any(|column| slug(&column.header).starts_with("fx"))
    }

    /// Takes back the readings of single letters that the other columns speak against.
    pub(super) fn doubt_letters(&mut self) {
        let name = |column: &Column| name_and_unit(&column.header).0.to_owned();
        let has_capitals = self.columns.iter().any(|column| column.header.contains(char::is_uppercase));
        let is_no_torque = |column: &Column| {
            let is_constant = || self.len() > 2 && self.numbers(column).is_ok_and(|values| !varies(values));
            column.unit.is_none()
                && slug(&column.header) == "m"
                && ((column.header == "m" && has_capitals) || is_constant())
        };
        if let Some(index) = self.columns.iter().position(|column| !column.is_assigned && is_no_torque(column)) {
            self.columns[index].role = Role::Other;
        }
        // On a lathe Fz is one force of three, and F is their resultant.
        let (has_fx, is_drilling) =
            (self.has_fx(), self.has(&Role::Load(Load::Torque)) || self.has(&key(Key::Diameter)));
        let has_lower_f = self.columns.iter().any(|column| name(column) == "f");
        for column in self.columns.iter_mut().filter(|column| !column.is_assigned) {
            if has_lower_f && column.header == "F" && column.unit.is_none() {
                column.role = Role::Load(Load::Thrust);
            }
            let is_resultant = ["f", "force"].contains(&slug(&name(column)).trim_end_matches("_n"));
            let is_lathes = !is_drilling && slug(&column.header).starts_with("fz");
            if has_fx && column.role == Role::Load(Load::Thrust) && (is_resultant || is_lathes) {
                column.role = Role::Other;
            }
        }
    }

    fn adopt(&mut self, index: usize, role: Role, unit: Option<&'static Unit>) -> bool {
        let column = Column { role, unit, is_inferred: true, ..self.columns[index].clone() };
        let is_sound = column.role.dimension().is_none()
            || self.quantities(&column).is_ok_and(|cells| cells.iter().any(Option::is_some));
        if is_sound {
            self.columns[index] = column;
        }
        is_sound
    }

    /// Gives roles to columns that have none. It never takes one that another column has, and never fails.
    pub(super) fn infer_roles(&mut self) {
        for index in 0..self.columns.len() {
            let Column { role: Role::Other, header, unit_text, .. } = &self.columns[index] else { continue };
            let Some((role, unit)) =
                by_words(header, Some(unit_text.as_str()).filter(|text| !text.is_empty() && !header.contains(text)))
            else {
                continue;
            };
            let is_second_angle = role == key(Key::PointAngle) && self.has(&role) && is_tip_angle(header);
            let role = if is_second_angle { key(Key::TipAngle) } else { role };
            // A second feed is kept for the check that the two agree.
            if !self.has(&role) || role == key(Key::Feed) {
                self.adopt(index, role, unit);
            }
        }
        // A hardness may be in words, such as `soft`, and saved models may know it by its header.
        if let Some(index) =
            self.columns.iter().position(|column| column.role == key(Key::Hardness) && !column.is_assigned)
        {
            let role = std::mem::replace(&mut self.columns[index].role, Role::Other);
            self.adopt(index, role, self.columns[index].unit);
        }
        let is_drilling = !self.has_fx() && self.has(&key(Key::Diameter));
        let loads = Load::ALL.map(Role::Load).into_iter().filter(|_| is_drilling);
        for role in [Key::SpindleSpeed, Key::CuttingSpeed, Key::Feed].map(key).into_iter().chain(loads) {
            let is_candidate =
                |column: &Column| column.role == Role::Other && column.role_by_unit().as_ref() == Some(&role);
            let candidates: Vec<usize> =
                (0..self.columns.len()).filter(|index| is_candidate(&self.columns[*index])).collect();
            let [index] = candidates[..] else { continue };
            let Column { header, unit, .. } = self.columns[index].clone();
            let name = slug(name_and_unit(&header).0);
            let name = name.strip_suffix("_min").filter(|_| name_and_unit(&header).1.is_none()).unwrap_or(&name);
            let is_qualified = name.split('_').any(|word| {
                QUALIFIERS
                    .split(' ')
                    .any(|known| known == word && (known != "cutting" || role.dimension() == Some(Dimension::Force)))
            });
            // These are also the units of a vibration and of a feed rate.
            let is_vague = unit.is_some_and(|unit| ["m/s", "mm/s"].contains(&unit.symbol))
                || (role == key(Key::CuttingSpeed)
                    && (self.has(&key(Key::SpindleSpeed)) || vocabulary::is_known(name)));
            if !self.has(&role) && !is_qualified && !is_vague && self.adopt(index, role.clone(), unit) {
                let (table, name) = (&self.name, role.name().unwrap_or_default());
                self.warnings.push(Code::ColumnRoleGuessed.warn(format!("{table}: column `{header}` is read as {name}, because of its unit; if it is not, say --column '{header}=ignore'")));
            }
        }
    }

    /// A column's values in the base unit, with NaN where they cannot be worked out.
    fn absolute(&self, column: &Column) -> Option<Vec<f64>> {
        let basis = column.unit.map_or(Basis::Absolute, |unit| unit.basis);
        let cells = self.quantities(column).ok()?.into_iter().zip(self.factors(basis, None).ok()?);
        Some(
            cells
                .map(|(cell, factor)| {
                    cell.filter(|cell| cell.basis == basis).map_or(f64::NAN, |cell| cell.value * factor)
                })
                .collect(),
        )
    }

    /// Of two columns for one quantity, such as a feed and a feed rate, one is enough if they agree.
    pub(super) fn drop_repeats(&mut self) -> Result<()> {
        for later in 0..self.columns.len() {
            let role = &self.columns[later].role;
            let Some((name, earlier)) =
                role.name().zip(self.columns[..later].iter().position(|first| first.role == *role))
            else {
                continue;
            };
            let is_relative = |index: usize| self.columns[index].unit.is_some_and(|unit| unit.basis != Basis::Absolute);
            let rank =
                |index: usize| (self.columns[index].is_inferred, !self.columns[index].is_assigned, is_relative(index));
            let (kept, spare) = if rank(later) < rank(earlier) { (later, earlier) } else { (earlier, later) };
            let ratios: Vec<(usize, f64)> =
                (self.absolute(&self.columns[kept]).zip(self.absolute(&self.columns[spare])).into_iter())
                    .flat_map(|(kept, spare)| kept.into_iter().zip(spare).map(|(kept, spare)| spare / kept).enumerate())
                    .filter(|(_, ratio)| !ratio.is_nan() && role.dimension().is_some())
                    .collect();
            let (own, other) = (excerpt(&self.columns[kept].header), &self.columns[spare]);
            let fix = format!("rename one, or leave it out with --column '{}=ignore'", other.header);
            let cause = format!("both this column and `{own}` read as {name}");
            let clash = match ratios.iter().find(|(_, ratio)| (ratio - 1.0).abs() > SLACK) {
                Some((row, _)) => {
                    Some(Error::input(format!("{cause}, and they disagree")).within(self.cell_name(*row, other)))
                }
                None if ratios.is_empty() => {
                    Some(Error::input(cause).within(format!("{}, column `{}`", self.name, excerpt(&other.header))))
                }
                None => None,
            };
            // With no spindle speed, a feed rate cannot be checked against the feed.
            let is_harmless = other.is_inferred || (ratios.is_empty() && is_relative(spare) && !is_relative(kept));
            match clash {
                Some(error) if !is_harmless => return Err(error.fix(fix)),
                Some(error) => {
                    self.warnings.push(Code::ColumnRepeated.warn(format!("{}; `{own}` is used", error.cause())))
                }
                None => {}
            }
            (self.columns[spare].role, self.columns[spare].is_repeat) = (Role::Other, true);
        }
        Ok(())
    }

    /// A title such as `All forces in kN` may give the unit of a load that states none.
    pub(super) fn unit_in_title(&self, layout: &Layout) -> Option<Warning> {
        let words = || {
            (0..layout.header)
                .flat_map(|row| self.grid.cells(row))
                .flat_map(|cell| cell.split([' ', ',', ';', '(', ')', '[', ']']))
        };
        self.columns.iter().filter(|column| column.unit.is_none()).find_map(|column| {
            let Role::Load(load) = column.role else { return None };
            let unit = words().find_map(|word| load.dimension().unit(word).ok().filter(|unit| unit.size != 1.0))?.symbol;
            let (header, base, name) = (&column.header, load.dimension().base().symbol, load.name());
            Some(Code::UnitAboveHeader.warn(format!("{}: column `{header}` is read in {base}, though the lines above it speak of {unit}; if so, say --column '{header}={name}:{unit}'", self.name)))
        })
    }

    /// Warnings for unread columns that have the name or the unit of a speed, a feed or another key.
    pub fn overlooked(&self, is_used: &dyn Fn(&Column) -> bool) -> Vec<Warning> {
        let warning = |column: &Column| {
            let by_unit = column.role_by_unit().filter(|role| matches!(role, Role::Key(_)));
            let by_name = || {
                let names =
                    readings(&column.header, None).into_iter().filter(|(_, end)| end.is_none_or(|end| end.len() < 9));
                names.flat_map(|(name, _)| vocabulary::meanings(name).0).find(|role| !self.has(role))
            };
            let (header, name) = (&column.header, by_unit.or_else(by_name)?.name()?);
            Some(Code::ColumnMayBeKey.warn(format!(
                "{}: column `{header}` is not used, though it may hold {name}; say --column '{header}={name}:UNIT', or --column '{header}=ignore'",
                self.name
            )))
        };
        let point_angle = self.column(&key(Key::PointAngle));
        let tip = point_angle.filter(|column| column.is_inferred && is_tip_angle(&column.header)).map(|column| {
            let header = &column.header;
            Code::ColumnRoleGuessed.warn(format!("{}: column `{header}` is read as the point angle; for the angle of a four-facet centre, say --column '{header}=drill.tip_angle'", self.name))
        });
        self.columns
            .iter()
            .filter(|column| column.role == Role::Other && !column.is_repeat && !is_used(column))
            .filter_map(warning)
            .chain(tip)
            .collect()
    }
}

//! The job keys that a table's rows set.

use super::{Column, Role, Table};
use crate::error::{Error, Result};
use crate::job::setting::{Address, Setting};
use crate::job::spec::Spec;
use crate::numeric::order::Arrange;

/// Each row keeps a whole job, which takes about 2 kB.
const MOST_HOLES: usize = 50_000;

impl Table {
    /// The columns that are job keys, in the order in which they must be applied.
    pub fn key_columns(&self) -> Vec<(&Column, &Address)> {
        let mut columns: Vec<_> = (self.columns.iter())
            .filter_map(|column| if let Role::Key(address) = &column.role { Some((column, address)) } else { None })
            .collect();
        columns.arrange_by_key(|(_, address)| address.is_applied_last());
        columns
    }

    /// What a column sets in each row; `None` for an empty cell.
    pub fn settings(&self, column: &Column, address: &Address) -> Result<Vec<Option<Setting>>> {
        if column.role.dimension().is_none() {
            let words = column.words.as_ref().map_err(Error::clone)?;
            return Ok((0..self.len()).map(|row| words.get(self.cell(row, column)).cloned()).collect());
        }
        let number = |(row, quantity)| match (address, quantity) {
            (_, None) => Ok(None),
            (Address::Number(slot), Some(quantity)) => match slot.accept(quantity) {
                Ok(quantity) => Ok(Some(Setting::Number(*slot, quantity))),
                Err(error) => Err(error.within(self.cell_name(row, column))),
            },
            (_, Some(quantity)) => Ok(Some(Setting::MaterialConstant(address.name(), quantity.value))),
        };
        self.quantities(column)?.into_iter().enumerate().map(number).collect()
    }

    /// The job with each row's keys, not yet checked.
    pub fn specs(&self, job: &Spec) -> Result<Vec<Spec>> {
        if self.len() > MOST_HOLES {
            let cause = format!("{} has more than the limit of {MOST_HOLES} holes to simulate", self.name);
            return Err(Error::input(cause).fix("keep some with --where, or use `sweep --designs`"));
        }
        let mut specs = vec![job.clone(); self.len()];
        for (column, address) in self.key_columns() {
            for (row, setting) in self.settings(column, address)?.iter().enumerate() {
                let applied = setting.iter().try_for_each(|setting| specs[row].apply(setting));
                applied.map_err(|error| error.within(self.cell_name(row, column)))?;
            }
        }
        Ok(specs)
    }
}

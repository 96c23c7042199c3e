//! Calibration on orthogonal cuts, as in Strenkowski's method, and the change from one law to another.

use super::priors::{self, Shows};
use super::{Calibrated, Evidence, Series, Settings, USUAL_SCATTER};
use crate::error::Result;
use crate::fitting::folds::Folds;
use crate::fitting::search::{Method, Search};
use crate::input::cuts::Cut;
use crate::material::Material;
use crate::material::kienzle::Kienzle;
use crate::material::law::{Conditions, Form, Law};
use crate::material::log_linear::LogLinear;
use crate::material::shear_plane::ShearPlane;
use crate::numeric::stats::extent;
use std::sync::Arc;

/// Cuts speak of the law directly, so the prior holds them this many times more loosely than holes.
const WIDENING: f64 = 3.0;
/// Finite-element results can be this smooth.
const LEAST_SCATTER: f64 = 1e-5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[value(rename_all = "snake_case")]
pub enum LawName {
    Kienzle,
    #[value(alias = "log-linear")]
    LogLinear,
    #[value(alias = "shear-plane")]
    ShearPlane,
}

/// The cutting force, the thrust force and the chip ratio of a cut. Only a data bank has the last.
pub fn predict(form: &Form, cut: &Cut, is_hss: bool) -> [f64; 3] {
    let (pressures, edge, thickness) =
        (form.pressures(&cut.conditions, is_hss), form.edge_forces().unwrap_or_default(), cut.conditions.thickness);
    let ratio = if let Form::ShearPlane(bank) = form { bank.chip_ratio(cut.rake, thickness) } else { f64::NAN };
    [(pressures.cutting * thickness + edge[0]) * cut.width, (pressures.thrust * thickness + edge[1]) * cut.width, ratio]
}

pub fn calibrate(cuts: &[Cut], prior: &Material, settings: &Settings) -> Result<Calibrated> {
    let range = |value: fn(&Cut) -> f64| extent(cuts.iter().map(value));
    let (rakes, thicknesses, speeds) =
        (range(|cut| cut.rake), range(|cut| cut.conditions.thickness), range(|cut| cut.conditions.speed));
    let mut prior = prior.clone();
    prior.law =
        Law { rake_range: Some(rakes), thickness_range: Some(thicknesses), speed_range: Some(speeds), ..prior.law };
    match &mut prior.law.form {
        // The pressures are the tested tool's own, so no factor is left to apply.
        Form::Kienzle(Kienzle([.., hss_factor])) => *hss_factor = 1.0,
        Form::ShearPlane(bank) => bank.rake_range = rakes,
        Form::LogLinear(_) => {}
    }
    let is_bank = matches!(prior.law.form, Form::ShearPlane(_));
    if !matches!(prior.law.form, Form::LogLinear(_)) {
        prior.law.speed_range = None;
    }
    let column = |index: usize| cuts.iter().map(|cut| cut.measured[index]).collect::<Vec<_>>();
    // The thrust force passes through 0 at a high rake, so its misses are shares of a floor there.
    let thrust_scales = cuts.iter().map(|cut| cut.measured[1].abs().max(0.2 * cut.measured[0])).collect();
    let mut series = vec![
        Series { name: "cutting_force", measured: column(0), scales: None },
        Series { name: "thrust_force", measured: column(1), scales: Some(thrust_scales) },
    ];
    series.extend(is_bank.then(|| Series { name: "chip_ratio", measured: column(2), scales: None }));
    let predict = |material: &Arc<Material>, _: &[f64]| {
        by_series(&cuts.iter().map(|cut| predict(&material.law.form, cut, false)).collect::<Vec<_>>())
    };
    let unknowns = priors::of_law(&prior.law.form, WIDENING, |shows| match shows {
        Shows::WithRake => rakes[1] > rakes[0],
        Shows::WithSpeed => speeds[1] > speeds[0],
        _ => thicknesses[1] > thicknesses[0],
    });
    let mut calibrated =
        Evidence { series, unknowns, predict: &predict, least_scatter: LEAST_SCATTER }.fit(&prior, settings)?;
    let record = calibrated.record();
    record.kind = "cuts".to_owned();
    // Holes scatter about the law too, however closely the cuts follow it.
    record.scatter = [record.scatter[0].max(record.scatter[1]).max(settings.scatter); 2];
    if is_bank && cuts.iter().all(|cut| cut.measured[2].is_nan()) {
        calibrated.notes.push("no chip ratio was measured, so the shear stress and the chip ratio can hardly be told apart; only the forces that they give together are fitted".to_owned());
    }
    calibrated.notes.push("no hole was measured, so the interval leaves out how far drilling differs from orthogonal cutting, as at the margins and the chisel edge".to_owned());
    Ok(calibrated)
}

/// The material with a law of another form that cuts as nearly alike as that form can.
pub fn converted(material: &Material, law: LawName, is_hss: bool) -> Result<Material> {
    // Only where the fit starts: about a mild steel.
    let form = match law {
        LawName::Kienzle => Form::Kienzle(Kienzle([1500.0, 0.22, 600.0, 0.39, 0.7, 2.5, 1.0])),
        LawName::LogLinear => Form::LogLinear(LogLinear([7.3, -0.22, 0.0, 0.7, 6.4, -0.35, 0.0, 0.0])),
        LawName::ShearPlane => Form::ShearPlane(ShearPlane {
            constants: [600.0, 25.0, 0.3, 0.7, 0.0, 0.2, 0.0, 25.0, 35.0],
            rake_range: [0.0; 2],
        }),
    };
    if form.name() == material.law.form.name() {
        return Ok(material.clone());
    }
    let cut = |rake: f64, thickness: f64| {
        let cut =
            Cut { rake, conditions: Conditions::orthogonal(rake, thickness, 20.0), width: 1.0, measured: [0.0; 3] };
        Cut { measured: predict(&material.law.form, &cut, is_hss), ..cut }
    };
    let cuts: Vec<Cut> = [-10.0, 0.0, 10.0, 20.0, 30.0]
        .into_iter()
        .flat_map(|rake| [0.02, 0.05, 0.1, 0.2].map(|thickness| cut(rake, thickness)))
        .collect();
    let start = Material { law: Law { form, ..material.law }, ..material.clone() };
    let fitted = calibrate(&cuts, &start, &Settings { search: Search::new(Method::Lsq, 0), scatter: USUAL_SCATTER })?
        .material
        .law;
    let rake_range = fitted.rake_range.filter(|_| law == LawName::ShearPlane);
    Ok(Material {
        law: Law { form: fitted.form, rake_range, ..material.law },
        defaulted: Vec::new(),
        calibration: None,
        ..start
    })
}

/// Each series as predicted by a calibration that did not see the row.
pub fn cross_validate(cuts: &[Cut], prior: &Material, settings: &Settings, folds: &Folds) -> Result<Vec<Vec<f64>>> {
    let rows = folds.predictions(|training, left_out| {
        let law = calibrate(&training.iter().map(|row| cuts[*row]).collect::<Vec<_>>(), prior, settings)?.material.law;
        Ok(left_out.iter().map(|row| predict(&law.form, &cuts[*row], false)).collect())
    })?;
    Ok(by_series(&rows))
}

fn by_series(rows: &[[f64; 3]]) -> Vec<Vec<f64>> {
    (0..3).map(|index| rows.iter().map(|row| row[index]).collect()).collect()
}

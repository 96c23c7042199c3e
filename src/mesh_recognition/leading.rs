//! The point at which each flute meets the work first, on each ring.

use super::rings::Ring;
use super::wedge::azimuth;
use super::wrapped;
use crate::numeric::order::Arrange;
use crate::numeric::vector::Vector;
use std::f64::consts::TAU;

/// If heels lead on more than this share of the rings that part the lands, the point is ground the wrong way round.
const MOST_HEELS: f64 = 0.6;

/// The rings' points, by the angle of the helix that runs through them.
#[derive(Clone, Copy)]
pub struct Flutes {
    pub count: usize,
    pub twist: f64,
}

/// The front half of every land on one ring.
#[derive(Clone, Copy)]
struct Front {
    face: f64,
    width: f64,
}

pub struct Leading {
    /// For each ring and each flute.
    pub points: Vec<Vec<Option<Vector<f64>>>>,
    /// The radii at which a heel stands ahead of the lip, and has been passed over.
    pub heels: Vec<f64>,
}

fn lowest<'a>(points: impl Iterator<Item = &'a Vector<f64>>) -> Option<&'a Vector<f64>> {
    points.min_by(|a, b| a.z.total_cmp(&b.z))
}

impl Flutes {
    fn pitch(self) -> f64 {
        TAU / self.count as f64
    }

    fn angle(self, at: &Vector<f64>) -> f64 {
        azimuth(*at) + self.twist * at.z
    }

    fn behind(self, face: f64, at: &Vector<f64>) -> f64 {
        (face + 1e-9 - self.angle(at)).rem_euclid(self.pitch())
    }

    /// Where the lip is, if a flank that rises behind it falls again to a lower heel.
    fn front_before_heel(self, ring: &Ring) -> Option<Front> {
        let heel = lowest(ring.chords.iter().flatten())?;
        let near = || ring.chords.iter().flatten().filter(|at| at.z < heel.z + ring.radius);
        let mut angles: Vec<f64> = near().map(|at| self.angle(at).rem_euclid(self.pitch())).collect();
        angles.arrange_by_number(|angle| *angle);
        angles.push(angles.first()? + self.pitch());
        let flute = angles.windows(2).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])))?;
        let (face, width) = (flute[0], (self.pitch() - (flute[1] - flute[0])) / 2.0);
        let lip = lowest(near().filter(|at| self.behind(face, at) < width))?;
        (self.behind(face, heel) > width && self.behind(face, lip) < width / 2.0).then_some(Front { face, width })
    }

    /// The flutes are told apart from the outside in. They part the lands beyond the radius `parting`.
    pub fn leading(self, rings: &[Ring], parting: f64) -> Leading {
        let front = |ring: &Ring| (ring.radius > parting).then(|| self.front_before_heel(ring)).flatten();
        let mut fronts: Vec<Option<Front>> = rings.iter().map(front).collect();
        let parted = rings.iter().filter(|ring| ring.radius > parting).count();
        if fronts.iter().flatten().count() as f64 > MOST_HEELS * parted as f64 {
            fronts.fill(None);
        }
        let mut first = None;
        let of_ring = |(ring, front): (&Ring, &Option<Front>)| {
            let is_in_front =
                |at: &&Vector<f64>| front.is_none_or(|Front { face, width }| self.behind(face, at) < width);
            let (points, mut leading) = (|| ring.chords.iter().flatten().filter(is_in_front), vec![None; self.count]);
            let Some(lowest) = lowest(points()) else { return leading };
            let last = first.unwrap_or(self.angle(lowest));
            let angle = *first.insert(last + wrapped(self.angle(lowest) - last, self.pitch()));
            for at in points() {
                let flute = ((angle - self.angle(at)) / self.pitch()).round().rem_euclid(self.count as f64) as usize;
                let own: &mut Option<Vector<f64>> = &mut leading[flute % self.count];
                *own = Some(own.filter(|known| known.z <= at.z).unwrap_or(*at));
            }
            leading
        };
        let mut points: Vec<_> = rings.iter().zip(&fronts).rev().map(of_ring).collect();
        points.reverse();
        let heels = rings.iter().zip(&fronts).filter(|(_, front)| front.is_some()).map(|(ring, _)| ring.radius);
        Leading { points, heels: heels.collect() }
    }
}

//! Six-node triangles over one land of a section, between two cuts from the axis to the flutes' roots.

use crate::numeric::stats::{interpolate, spaced};
use crate::outline::{Curve, Outline, PlanePoint};
use spade::{AngleLimit, ConstrainedDelaunayTriangulation, Point2, RefinementParameters, Triangulation};
use std::collections::HashMap;
use std::f64::consts::TAU;

/// The longest side on the outline, in radii. Sides shorten towards the axis, where the web is, and where a wall is thin.
const LONGEST_SIDE: f64 = 0.16;
const SIDE_PER_RADIUS: f64 = 0.16;
const SIDE_PER_WALL: f64 = 0.7;
const SHORTEST_SIDE: f64 = 0.012;
/// The most that the outline turns along one side, in radians.
const MOST_TURN: f64 = 0.35;
const MOST_INNER_NODES: usize = 1500;

#[derive(Clone, Debug)]
pub struct Mesh {
    /// The first is on the axis.
    pub nodes: Vec<PlanePoint>,
    /// The corners anticlockwise, and then the middles of the sides that follow each.
    pub triangles: Vec<[usize; 6]>,
    /// For a node on the second cut, the one on the first that it is on the next land.
    pub twins: Vec<Option<usize>>,
    /// Whether each node lies on the drill's surface, or a coolant hole's.
    pub is_on_surface: Vec<bool>,
}

fn distance(spot: PlanePoint, curve: &[PlanePoint]) -> f64 {
    curve.iter().map(|other| (other - spot).norm_sqr()).fold(f64::INFINITY, f64::min).sqrt()
}

/// The ends and middles of the sides along a curve, in turn, without its last point.
fn divided(curve: &[PlanePoint], size: &dyn Fn(PlanePoint) -> f64, fineness: f64) -> Vec<PlanePoint> {
    let (path, mut sides) = (Curve::new(curve), vec![0.0]);
    for (index, pair) in curve.windows(2).enumerate() {
        let chord = pair[1] - pair[0];
        let turn = curve.get(index + 2).map_or(0.0, |next| ((next - pair[1]) * chord.conj()).arg().abs());
        sides.push(sides[index] + (chord.norm() / size((pair[0] + pair[1]) / 2.0)).max(turn / MOST_TURN));
    }
    let total = sides[sides.len() - 1];
    let ends: Vec<f64> = spaced(0.0, total, (total * fineness).ceil() as usize + 1)
        .map(|side| interpolate(&sides, &path.lengths, side))
        .collect();
    ends.windows(2).flat_map(|pair| [path.at(pair[0]), path.at((pair[0] + pair[1]) / 2.0)]).collect()
}

impl Mesh {
    /// `fineness` divides the sides' lengths. `None` if the outline crosses itself.
    pub fn new(outline: &Outline, fineness: f64) -> Option<Self> {
        // The chords of a coarse mesh can cross where a wall is thin.
        [1.0, 2.0, 4.0].into_iter().find_map(|finer| Self::at_fineness(outline, finer * fineness))
    }

    fn at_fineness(outline: &Outline, fineness: f64) -> Option<Self> {
        let near_wall = |wall: f64| SIDE_PER_WALL * wall + 2.0 * SHORTEST_SIDE;
        let size = |spot: PlanePoint| {
            let across_land = match &outline.pieces[..] {
                [heel, .., face] => near_wall(distance(spot, heel) + distance(spot, face)),
                _ => LONGEST_SIDE,
            };
            let by_hole =
                outline.hole.map_or(LONGEST_SIDE, |(centre, radius)| near_wall((spot - centre).norm() - radius));
            (SIDE_PER_RADIUS * spot.norm() + SHORTEST_SIDE).min(across_land).min(by_hole).min(LONGEST_SIDE)
        };
        let root = outline.pieces[0][0];
        let cut = divided(&[PlanePoint::ZERO, root], &|_| 1.5 * size(root), fineness);
        let mut outer = cut.clone();
        outer.extend(outline.pieces.iter().flat_map(|piece| divided(piece, &size, fineness)));
        let second_cut = outer.len();
        outer.extend([root].iter().chain(cut[1..].iter().rev()).map(|spot| spot * outline.turn(1)));
        let mut twins = vec![None; second_cut];
        twins.extend((1..=cut.len()).rev().map(Some));
        let mut is_on_surface: Vec<bool> =
            (0..outer.len()).map(|node| (cut.len()..=second_cut).contains(&node)).collect();
        let mut loops = vec![outer];
        if let Some((centre, radius)) = outline.hole {
            let rim: Vec<PlanePoint> = spaced(0.0, TAU, 241)
                .map(|angle| centre * (1.0 + PlanePoint::from_polar(radius, angle) / centre.norm()))
                .collect();
            let wall = |spot: PlanePoint| outline.pieces.iter().map(|piece| distance(spot, piece)).fold(1.0, f64::min);
            loops.push(divided(&rim, &|spot| near_wall(wall(spot)), fineness));
        }
        let nodes = loops.concat();
        is_on_surface.resize(nodes.len(), true);
        let mut mesh = Self { nodes, triangles: Vec::new(), twins, is_on_surface };
        mesh.fill(&loops, (LONGEST_SIDE / fineness).powi(2) * 0.6)?;
        mesh.twins.resize(mesh.nodes.len(), None);
        mesh.is_on_surface.resize(mesh.nodes.len(), false);
        mesh.triangles.iter().all(|triangle| mesh.is_upright(triangle)).then_some(mesh)
    }

    /// Triangulates between the loops, whose points are already the nodes.
    fn fill(&mut self, loops: &[Vec<PlanePoint>], largest_area: f64) -> Option<()> {
        let mut plane = ConstrainedDelaunayTriangulation::<Point2<f64>>::new();
        let (mut node_of, mut middles, mut first) = (Vec::new(), HashMap::new(), 0);
        // The triangulation refuses numbers that are tiny and not 0.
        let place = |spot: &PlanePoint| Point2::new((spot.re * 1e12).round() / 1e12, (spot.im * 1e12).round() / 1e12);
        for points in loops {
            let corners: Vec<_> =
                points.iter().step_by(2).map(|spot| plane.insert(place(spot)).ok()).collect::<Option<_>>()?;
            node_of.extend((0..corners.len()).map(|corner| first + 2 * corner));
            (plane.num_vertices() == node_of.len()).then_some(())?;
            for (side, from) in corners.iter().enumerate() {
                let next = (side + 1) % corners.len();
                plane.can_add_constraint(*from, corners[next]).then(|| plane.add_constraint(*from, corners[next]))?;
                let ends = [first + 2 * side, first + 2 * next];
                middles.insert([ends[0].min(ends[1]), ends[0].max(ends[1])], first + 2 * side + 1);
            }
            first += points.len();
        }
        let aims = RefinementParameters::new()
            .exclude_outer_faces(true)
            .keep_constraint_edges()
            .with_angle_limit(AngleLimit::from_deg(30.0))
            .with_max_allowed_area(largest_area)
            .with_max_additional_vertices(MOST_INNER_NODES);
        let mut is_outside = Vec::new();
        let outside = plane.refine(aims).excluded_faces;
        is_outside.resize(plane.num_all_faces(), false);
        outside.iter().for_each(|face| is_outside[face.index()] = true);
        node_of.resize(plane.num_vertices(), usize::MAX);
        for face in plane.inner_faces().filter(|face| !is_outside[face.fix().index()]) {
            let [a, b, c] = face.vertices().map(|vertex| {
                let node = &mut node_of[vertex.fix().index()];
                if *node == usize::MAX {
                    *node = self.nodes.len();
                    self.nodes.push(PlanePoint::new(vertex.position().x, vertex.position().y));
                }
                *node
            });
            let [ab, bc, ca] = [[a, b], [b, c], [c, a]].map(|[from, to]| {
                *middles.entry([from.min(to), from.max(to)]).or_insert_with(|| {
                    self.nodes.push((self.nodes[from] + self.nodes[to]) / 2.0);
                    self.nodes.len() - 1
                })
            });
            self.triangles.push([a, b, c, ab, bc, ca]);
        }
        let mut is_used = vec![false; self.nodes.len()];
        self.triangles.iter().flatten().for_each(|node| is_used[*node] = true);
        is_used.iter().all(|is_used| *is_used).then_some(())
    }

    /// Whether no curved side has folded it.
    fn is_upright(&self, triangle: &[usize; 6]) -> bool {
        NODES.iter().all(|node| self.sample(triangle, *node).area > 0.0)
    }

    /// The shape functions at a place in a triangle, given by the weights of its second and third corners.
    pub fn sample(&self, triangle: &[usize; 6], [b, c]: [f64; 2]) -> Sample {
        let a = 1.0 - b - c;
        let values =
            [a * (2.0 * a - 1.0), b * (2.0 * b - 1.0), c * (2.0 * c - 1.0), 4.0 * a * b, 4.0 * b * c, 4.0 * c * a];
        let by_b = [1.0 - 4.0 * a, 4.0 * b - 1.0, 0.0, 4.0 * (a - b), 4.0 * c, -4.0 * c];
        let by_c = [1.0 - 4.0 * a, 0.0, 4.0 * c - 1.0, -4.0 * b, 4.0 * b, 4.0 * (a - c)];
        let blend =
            |weights: [f64; 6]| (0..6).map(|node| self.nodes[triangle[node]] * weights[node]).sum::<PlanePoint>();
        let (along_b, along_c) = (blend(by_b), blend(by_c));
        let jacobian = (along_b.conj() * along_c).im;
        let slopes =
            std::array::from_fn(|node| PlanePoint::I * (along_b * by_c[node] - along_c * by_b[node]) / jacobian);
        Sample { spot: blend(values), values, slopes, area: jacobian / 2.0 }
    }
}

/// The places of a triangle's own nodes.
pub const NODES: [[f64; 2]; 6] = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [0.5, 0.0], [0.5, 0.5], [0.0, 0.5]];

pub struct Sample {
    pub spot: PlanePoint,
    pub values: [f64; 6],
    /// Each function's `∂x + i ∂y`.
    pub slopes: [PlanePoint; 6],
    /// The triangle's, were all of it stretched as it is here.
    pub area: f64,
}

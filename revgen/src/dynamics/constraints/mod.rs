//! Distance constraints: their checks, and their grouping for the solver.
//!
//! Constraints that share atoms form a cluster, such as a water molecule. Clusters of one shape are solved side by
//! side in vector lanes. Each lane does the same operations in the same order, so all processors agree.

mod corrections;
mod lanes;
mod problem;
mod shape;
mod solver;

pub use corrections::Corrections;
pub use problem::Impulse;
pub use solver::Solver;

use core::array::from_fn;
use std::collections::{BTreeMap, BTreeSet};
use std::vec::Vec;

use super::DynamicsError;
use super::model::is_positive;
use lanes::{Lanes, WIDTH};
use shape::Shape;

/// Two atoms, and the distance between them.
pub type Constraint = (usize, usize, f64);

/// The share of its length by which one unit of a Lagrange multiplier changes a bond.
const QUANTUM: f64 = 1.0 / (1u64 << 26) as f64;

/// A run's constraints.
#[derive(Clone)]
pub struct Constraints {
    pub dimensions: usize,
    /// As they were given.
    pub list: Vec<Constraint>,
    groups: Vec<(Shape, Vec<Batch>)>,
}

/// Up to [`WIDTH`] clusters of one shape. Lanes to spare repeat the last.
#[derive(Clone)]
struct Batch {
    members: usize,
    /// For each coordinate of each of the shape's atoms, the run's coordinate.
    coordinates: Vec<[usize; WIDTH]>,
    inverse_masses: Vec<Lanes>,
    /// For each of the shape's bonds, its index in the list.
    constraints: Vec<[usize; WIDTH]>,
    lengths: Vec<Lanes>,
    /// The unit to which each bond's Lagrange multiplier is rounded.
    quanta: Vec<Lanes>,
}

/// One cluster's atoms and constraints, in the order of its shape.
struct Cluster {
    atoms: Vec<usize>,
    constraints: Vec<usize>,
}

impl Constraints {
    /// `masses` has one for each coordinate.
    pub fn new(
        dimensions: usize,
        list: &[Constraint],
        masses: &[f64],
    ) -> Result<Self, DynamicsError> {
        if dimensions == 0 || !masses.len().is_multiple_of(dimensions) {
            let rule = "at least 1, and divide the number of coordinates";
            return Err(DynamicsError::BadSetting {
                setting: "dimensions",
                value: dimensions as f64,
                rule,
            });
        }
        check(dimensions, list, masses)?;
        let mut by_bonds = BTreeMap::<Vec<[usize; 2]>, Vec<Cluster>>::new();
        for constraints in clusters(list, masses.len() / dimensions) {
            let mut atoms = Vec::new();
            let mut local = BTreeMap::new();
            let mut number = |atom| {
                *local.entry(atom).or_insert_with(|| {
                    atoms.push(atom);
                    atoms.len() - 1
                })
            };
            let bonds = Vec::from_iter(
                constraints.iter().map(|&index| [list[index].0, list[index].1].map(&mut number)),
            );
            by_bonds.entry(bonds).or_default().push(Cluster { atoms, constraints });
        }
        let group = |(bonds, clusters): (Vec<_>, Vec<Cluster>)| {
            let shape = Shape::new(&bonds);
            let batches = clusters
                .chunks(WIDTH)
                .map(|members| Batch::new(&shape, members, dimensions, list, masses));
            let batches = batches.collect();
            (shape, batches)
        };
        Ok(Self {
            dimensions,
            list: list.to_vec(),
            groups: by_bonds.into_iter().map(group).collect(),
        })
    }

    /// The coarsest resolution that still resolves a unit of each multiplier. It is infinite with no constraints.
    pub fn coarsest_resolution(&self) -> f64 {
        self.list.iter().map(|constraint| constraint.2 * QUANTUM).fold(f64::INFINITY, f64::min)
    }

    fn fault(&self, index: usize, fault: &'static str) -> DynamicsError {
        let (first, second, _) = self.list[index];
        DynamicsError::BadConstraint { atoms: [first, second], fault }
    }
}

impl PartialEq for Constraints {
    fn eq(&self, other: &Self) -> bool {
        self.dimensions == other.dimensions && self.list == other.list
    }
}

fn check(dimensions: usize, list: &[Constraint], masses: &[f64]) -> Result<(), DynamicsError> {
    let is_frozen = |atom: usize| {
        masses[atom * dimensions..][..dimensions].iter().all(|mass| mass.is_infinite())
    };
    let mut pairs = BTreeSet::new();
    for &(first, second, length) in list {
        let fault = if first.max(second) >= masses.len() / dimensions {
            "names an atom that is not there: atoms are counted from 0"
        } else if first == second {
            "needs two different atoms"
        } else if !is_positive(length) {
            "needs a length that is finite and above 0"
        } else if !pairs.insert([first.min(second), first.max(second)]) {
            "is given twice, so it is redundant or contradictory"
        } else if is_frozen(first) && is_frozen(second) {
            "is redundant, since both atoms are frozen"
        } else {
            continue;
        };
        return Err(DynamicsError::BadConstraint { atoms: [first, second], fault });
    }
    Ok(())
}

/// The indices of each cluster's constraints, by union and find.
fn clusters(list: &[Constraint], atoms: usize) -> impl Iterator<Item = Vec<usize>> {
    fn root(parents: &mut [usize], mut atom: usize) -> usize {
        while parents[atom] != atom {
            parents[atom] = parents[parents[atom]];
            atom = parents[atom];
        }
        atom
    }
    let mut parents = Vec::from_iter(0..atoms);
    for &(first, second, _) in list {
        let [first, second] = [first, second].map(|atom| root(&mut parents, atom));
        parents[first.max(second)] = first.min(second);
    }
    let mut members = BTreeMap::<usize, Vec<usize>>::new();
    for (index, constraint) in list.iter().enumerate() {
        members.entry(root(&mut parents, constraint.0)).or_default().push(index);
    }
    members.into_values()
}

impl Batch {
    fn new(
        shape: &Shape,
        clusters: &[Cluster],
        dimensions: usize,
        list: &[Constraint],
        masses: &[f64],
    ) -> Self {
        let lanes: [&Cluster; WIDTH] = from_fn(|lane| &clusters[lane.min(clusters.len() - 1)]);
        let coordinate = |index: usize| {
            lanes.map(|cluster| cluster.atoms[index / dimensions] * dimensions + index % dimensions)
        };
        let coordinates = Vec::from_iter((0..clusters[0].atoms.len() * dimensions).map(coordinate));
        let constraints = Vec::from_iter(
            shape.order.iter().map(|&bond| lanes.map(|cluster| cluster.constraints[bond])),
        );
        let quantum = |index: usize| {
            let (first, second, _) = list[index];
            let mobility = |axis| {
                1.0 / masses[first * dimensions + axis] + 1.0 / masses[second * dimensions + axis]
            };
            QUANTUM / (0..dimensions).map(mobility).fold(0.0, f64::max)
        };
        Self {
            members: clusters.len(),
            inverse_masses: coordinates
                .iter()
                .map(|lanes| Lanes(lanes.map(|i| 1.0 / masses[i])))
                .collect(),
            lengths: constraints
                .iter()
                .map(|lanes| Lanes(lanes.map(|index| list[index].2)))
                .collect(),
            quanta: constraints.iter().map(|lanes| Lanes(lanes.map(quantum))).collect(),
            coordinates,
            constraints,
        }
    }
}

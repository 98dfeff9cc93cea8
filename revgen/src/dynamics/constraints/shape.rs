//! The sparse matrix of a cluster, G·M⁻¹·Gᵀ, and its factorisation as L·D·Lᵀ.
//!
//! Two bonds are coupled if they share an atom. They are eliminated by minimum degree, so even a protein with all
//! its bonds constrained has few entries for each.

use std::collections::{BTreeMap, BTreeSet};
use std::vec;
use std::vec::Vec;

use super::lanes::Lanes;

/// A pivot that elimination has shrunk to this share marks a bond that depends on the others.
const LEAST_PIVOT: f64 = 1e-8;

/// Which atoms a cluster's bonds join, and the operations that follow from that alone.
///
/// A matrix is stored as its diagonal, and then the entries below it, column by column.
#[derive(Clone)]
pub struct Shape {
    /// The bonds' given indices, in the order of elimination. All else here is in this order.
    pub order: Vec<usize>,
    pub bonds: Vec<[usize; 2]>,
    /// The terms that make up the matrix.
    pub couplings: Vec<Coupling>,
    /// The row and the column of each entry below the diagonal.
    below: Vec<[usize; 2]>,
    /// For each column, the end of its entries in `below`, and of its updates.
    ends: Vec<[usize; 2]>,
    /// Elimination takes the product of the last two entries, over the pivot, from the first.
    updates: Vec<[usize; 3]>,
}

/// What an atom that two bonds share adds to their entry.
#[derive(Clone)]
pub struct Coupling {
    pub entry: usize,
    pub bonds: [usize; 2],
    pub atom: usize,
    /// Positive if the atom is at the same end of both.
    pub sign: f64,
}

impl Shape {
    pub fn new(given: &[[usize; 2]]) -> Self {
        let count = given.len();
        let mut at_atom = BTreeMap::<usize, Vec<(usize, f64)>>::new();
        for (bond, &[first, second]) in given.iter().enumerate() {
            at_atom.entry(first).or_default().push((bond, 1.0));
            at_atom.entry(second).or_default().push((bond, -1.0));
        }
        let (order, columns) = eliminate(count, at_atom.values());
        let mut rank = vec![0; count];
        order.iter().enumerate().for_each(|(place, &bond)| rank[bond] = place);

        let rows =
            |column: usize| BTreeSet::from_iter(columns[column].iter().map(|&bond| rank[bond]));
        let below = Vec::from_iter(
            (0..count).flat_map(|column| rows(column).into_iter().map(move |row| [row, column])),
        );
        let entries = BTreeMap::from_iter(below.iter().copied().zip(count..));
        let entry =
            |row: usize, column: usize| if row == column { row } else { entries[&[row, column]] };

        let mut updates = Vec::new();
        let mut ends = Vec::<[usize; 2]>::new();
        for column in 0..count {
            let rows = rows(column);
            for &row in &rows {
                let earlier = rows.range(..=row);
                updates.extend(
                    earlier.map(|&other| {
                        [entry(row, other), entry(row, column), entry(other, column)]
                    }),
                );
            }
            ends.push([ends.last().map_or(0, |end| end[0]) + rows.len(), updates.len()]);
        }
        let mut couplings = Vec::new();
        for (&atom, bonds) in &at_atom {
            for (&(one, sign), &(other, other_sign)) in
                bonds.iter().flat_map(|one| bonds.iter().map(move |other| (one, other)))
            {
                let bonds @ [row, column] = [rank[one], rank[other]];
                if row >= column {
                    couplings.push(Coupling {
                        entry: entry(row, column),
                        bonds,
                        atom,
                        sign: sign * other_sign,
                    });
                }
            }
        }
        Self {
            bonds: order.iter().map(|&bond| given[bond]).collect(),
            order,
            couplings,
            below,
            ends,
            updates,
        }
    }

    /// How many entries a matrix has.
    pub fn entries(&self) -> usize {
        self.bonds.len() + self.below.len()
    }

    /// Turns the matrix into L below the diagonal, and 1/D on it. `diagonal` is a copy of its diagonal.
    ///
    /// # Errors
    /// With a bond that depends on the others, and its lane.
    #[inline(always)]
    pub fn factor(&self, matrix: &mut [Lanes], diagonal: &[Lanes]) -> Result<(), [usize; 2]> {
        let count = self.bonds.len();
        let mut start = [0; 2];
        for (column, &end) in self.ends.iter().enumerate() {
            if let Some(lane) =
                (diagonal[column] * Lanes::all(LEAST_PIVOT)).first_not_below(matrix[column])
            {
                return Err([column, lane]);
            }
            let reciprocal = Lanes::all(1.0) / matrix[column];
            matrix[column] = reciprocal;
            for &[target, one, other] in &self.updates[start[1]..end[1]] {
                matrix[target] = matrix[target] - matrix[one] * matrix[other] * reciprocal;
            }
            for entry in &mut matrix[count + start[0]..count + end[0]] {
                *entry = *entry * reciprocal;
            }
            start = end;
        }
        Ok(())
    }

    /// Solves a system with the factored matrix, in place.
    #[inline(always)]
    pub fn solve(&self, factors: &[Lanes], sides: &mut [Lanes]) {
        let (reciprocals, lower) = factors.split_at(self.bonds.len());
        for (&[row, column], &entry) in self.below.iter().zip(lower) {
            sides[row] = sides[row] - entry * sides[column];
        }
        for (side, &reciprocal) in sides.iter_mut().zip(reciprocals) {
            *side = *side * reciprocal;
        }
        for (&[row, column], &entry) in self.below.iter().zip(lower).rev() {
            sides[column] = sides[column] - entry * sides[row];
        }
    }
}

/// The bonds in the order of elimination, and for each in turn the later ones that it is coupled to.
fn eliminate<'a>(
    count: usize,
    at_atoms: impl Iterator<Item = &'a Vec<(usize, f64)>>,
) -> (Vec<usize>, Vec<BTreeSet<usize>>) {
    let mut coupled = vec![BTreeSet::new(); count];
    for bonds in at_atoms {
        for &(bond, _) in bonds {
            coupled[bond].extend(bonds.iter().map(|other| other.0).filter(|&other| other != bond));
        }
    }
    let mut by_degree = BTreeSet::from_iter(coupled.iter().map(BTreeSet::len).zip(0..));
    let mut order = Vec::new();
    let mut columns = Vec::new();
    while let Some((_, bond)) = by_degree.pop_first() {
        let later = core::mem::take(&mut coupled[bond]);
        for &other in &later {
            by_degree.remove(&(coupled[other].len(), other));
            coupled[other].remove(&bond);
            coupled[other].extend(later.iter().filter(|&&third| third != other));
            by_degree.insert((coupled[other].len(), other));
        }
        order.push(bond);
        columns.push(later);
    }
    (order, columns)
}

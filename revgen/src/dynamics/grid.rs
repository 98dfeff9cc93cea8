//! Sums of floats that are the same in any order.

use super::DynamicsError;

/// Rounds the contributions to a force, so that their sums are exact: in any order, on any number of
/// threads, and with any neighbour list that holds every pair in range.
///
/// The grid's spacing is a power of two, at most 2^−51 of the largest possible sum. Every partial sum
/// is then a float, and no addition rounds. Opposite contributions stay opposite.
///
/// ```
/// use revgen::dynamics::Grid;
///
/// let grid = Grid::new(100.0, 3)?;
/// let [x, y, z] = [grid.round(0.1)?, grid.round(0.2)?, grid.round(0.3)?];
/// assert_eq!((x + y) + z, x + (y + z));
/// assert!(grid.round(101.0).is_err());
/// # Ok::<(), revgen::dynamics::DynamicsError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    largest: f64,
    spacing: f64,
}

impl Grid {
    /// For sums of at most `terms` contributions, each at most `largest` in size. With pair forces, the
    /// number of particles is always enough for `terms`.
    ///
    /// # Errors
    /// If `largest` is not from 1e-250 to 1e250, or `terms` is not from 1 to 2^40.
    pub fn new(largest: f64, terms: u64) -> Result<Self, DynamicsError> {
        let bad = |setting, value, rule| Err(DynamicsError::BadSetting { setting, value, rule });
        if !(1e-250..=1e250).contains(&largest) {
            return bad("largest", largest, "from 1e-250 to 1e250");
        } else if !(1..=1 << 40).contains(&terms) {
            return bad("terms", terms as f64, "from 1 to 2^40");
        }
        // With two terms or more, one contribution stays below 2^51 spacings, as `round` needs.
        let exponent = (largest * terms.max(2) as f64).to_bits() >> 52;
        Ok(Self { largest, spacing: f64::from_bits((exponent - 51) << 52) })
    }

    /// The nearest multiple of the spacing.
    ///
    /// # Errors
    /// If `contribution` is NaN, or so large that a sum could outgrow the grid.
    #[inline]
    pub fn round(&self, contribution: f64) -> Result<f64, DynamicsError> {
        let offset = self.spacing * (3u64 << 51) as f64;
        if contribution.abs() <= self.largest {
            Ok((contribution + offset) - offset)
        } else {
            Err(DynamicsError::OffGrid { contribution, largest: self.largest })
        }
    }

    /// What all rounded contributions are multiples of.
    #[must_use]
    pub fn spacing(&self) -> f64 {
        self.spacing
    }
}

//! Powers of a linear step, as polynomials modulo its characteristic polynomial.

/// A polynomial modulo one that a step satisfies.
pub trait Polynomial: Clone + Send + Sync {
    fn one() -> Self;
    /// Multiplies by x, or divides by it.
    fn shift(&mut self, forward: bool);
    fn times(&self, other: &Self) -> Self;

    fn square(&self) -> Self {
        self.times(self)
    }
}

/// x^`steps`, or x^−`steps`.
pub fn power_of_x<P: Polynomial>(steps: u128, forward: bool) -> P {
    raise(steps, |power: &mut P| power.shift(forward))
}

/// The power of whatever `multiply` multiplies by.
pub fn raise<P: Polynomial>(exponent: u128, multiply: impl Fn(&mut P)) -> P {
    let mut power = P::one();
    for bit in (0..u128::BITS - exponent.leading_zeros()).rev() {
        if exponent >> bit > 1 {
            power = power.square();
        }
        if exponent >> bit & 1 == 1 {
            multiply(&mut power);
        }
    }
    power
}

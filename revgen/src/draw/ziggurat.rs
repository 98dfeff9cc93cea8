//! Marsaglia and Tsang's ziggurat: layers of equal area that cover the curve exp(−x²/2), x ≥ 0.

use crate::arithmetic::{exp, ln};

pub const LAYERS: usize = 1024;

/// Where the bottom layer turns into the tail. It is the one value for which the top layer ends at
/// the top of the curve, as the test below checks.
pub const TAIL_START: f64 = 4.038_849_846_109_505;

/// The units in a layer's width: all those of an `i64`.
const UNITS: f64 = (1u64 << 63) as f64;

/// The constants that the common case needs of one layer.
#[derive(Clone, Copy)]
#[repr(align(16))]
pub struct Layer {
    /// The layer's width over [`UNITS`].
    pub unit: f64,
    /// The width of the layer above, in this layer's units.
    pub inner: u64,
}

/// The ziggurat's tables, which are computed at compile time.
pub struct Ziggurat {
    /// The bottom layer is wider than [`TAIL_START`] by as much as stands in for the tail's area.
    pub layers: [Layer; LAYERS],
    /// Layer i lies between `height[i]` and `height[i + 1]`.
    pub height: [f64; LAYERS + 1],
}

pub static ZIGGURAT: Ziggurat = {
    let mut layers = [Layer { unit: 0.0, inner: 0 }; LAYERS];
    let mut height = [0.0; LAYERS + 1];
    let mut width = TAIL_START + tail_over_height(TAIL_START);
    let mut above = TAIL_START;
    height[1] = exp(-0.5 * TAIL_START * TAIL_START);
    height[LAYERS] = 1.0;
    let area = width * height[1];
    let mut layer = 0;
    while layer < LAYERS {
        layers[layer] = Layer { unit: width / UNITS, inner: (above / width * UNITS) as u64 };
        (layer, width, above) = (layer + 1, above, 0.0);
        if layer + 1 < LAYERS {
            height[layer + 1] = height[layer] + area / width;
            above = square_root(-2.0 * ln(height[layer + 1]), width);
        }
    }
    Ziggurat { layers, height }
};

/// Mills's ratio, by Laplace's continued fraction.
const fn tail_over_height(x: f64) -> f64 {
    let mut denominator = x;
    let mut depth = 100.0;
    while depth > 0.0 {
        denominator = x + depth / denominator;
        depth -= 1.0;
    }
    1.0 / denominator
}

/// Newton's method, from a guess that is too large.
const fn square_root(x: f64, mut root: f64) -> f64 {
    loop {
        let better = 0.5 * (root + x / root);
        if better >= root {
            return root;
        }
        root = better;
    }
}

#[cfg(test)]
mod tests {
    use super::{LAYERS, UNITS, ZIGGURAT};

    #[test]
    fn the_layers_touch_the_curve_and_have_equal_areas() {
        let width = ZIGGURAT.layers.map(|layer| layer.unit * UNITS);
        let height = &ZIGGURAT.height;
        for layer in 1..LAYERS {
            let area = width[layer] * (height[layer + 1] - height[layer]);
            assert!((area / (width[0] * height[1]) - 1.0).abs() < 1e-10, "layer {layer}");
            assert!((height[layer] / (-0.5 * width[layer].powi(2)).exp() - 1.0).abs() < 1e-14);
        }
    }
}

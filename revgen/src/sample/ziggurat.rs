//! Marsaglia and Tsang's ziggurat: layers of equal area that cover the curve exp(−x²/2), x ≥ 0.

use crate::elementary::{exp, ln};

pub const LAYER_BITS: u32 = 10;
pub const LAYERS: usize = 1 << LAYER_BITS;

/// Where the bottom layer turns into the tail. It is the one value for which the top layer ends at
/// the top of the curve, as the test below checks.
pub const TAIL_START: f64 = 4.038_849_846_109_505;

/// Layer i spans 0 to `width[i]`, and `height[i]` to `height[i + 1]`. The bottom layer is wider than
/// [`TAIL_START`] by as much as stands in for the tail's area.
pub struct Ziggurat {
    pub width: [f64; LAYERS + 1],
    pub height: [f64; LAYERS + 1],
}

pub static ZIGGURAT: Ziggurat = {
    let (mut width, mut height) = ([0.0; LAYERS + 1], [0.0; LAYERS + 1]);
    width[0] = TAIL_START + tail_over_height(TAIL_START);
    width[1] = TAIL_START;
    height[1] = exp(-0.5 * TAIL_START * TAIL_START);
    let area = width[0] * height[1];
    let mut layer = 2;
    while layer < LAYERS {
        height[layer] = height[layer - 1] + area / width[layer - 1];
        width[layer] = square_root(-2.0 * ln(height[layer]), width[layer - 1]);
        layer += 1;
    }
    height[LAYERS] = 1.0;
    Ziggurat { width, height }
};

/// Mills's ratio, by Laplace's continued fraction.
const fn tail_over_height(x: f64) -> f64 {
    let (mut denominator, mut depth) = (x, 100.0);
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
    use super::{LAYERS, ZIGGURAT};

    #[test]
    fn the_layers_touch_the_curve_and_have_equal_areas() {
        let (width, height) = (&ZIGGURAT.width, &ZIGGURAT.height);
        for layer in 1..LAYERS {
            let area = width[layer] * (height[layer + 1] - height[layer]);
            assert!((area / (width[0] * height[1]) - 1.0).abs() < 1e-10, "layer {layer}");
            assert!((height[layer] / (-0.5 * width[layer].powi(2)).exp() - 1.0).abs() < 1e-14);
        }
    }
}

//! The paper's `rund`, with its arithmetic as written. The benchmark races against it too.

pub fn rund([intx, inty]: &mut [i32; 2]) -> f64 {
    let i = 1029 * *intx + 1731;
    let mut j = i + 1029 * *inty + 507 * *intx - 1731;
    *intx = i % 2048;
    j += (i - *intx) / 2048;
    *inty = j % 2048;
    f64::from(*intx + 2048 * *inty) / 4_194_304.0
}

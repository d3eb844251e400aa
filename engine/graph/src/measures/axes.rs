//! The principal axes of a covariance matrix.

use glam::{DMat3, DVec3};

/// The eigenvectors and eigenvalues of a symmetric matrix, from the largest down, by Jacobi rotations.
pub(crate) fn principal_axes(mut matrix: DMat3) -> ([DVec3; 3], [f64; 3]) {
    let mut frame = DMat3::IDENTITY;
    let negligible = 1e-13 * (matrix.x_axis.x + matrix.y_axis.y + matrix.z_axis.z);
    // Convergence is quadratic, so eight sweeps are more than enough.
    for (first, second) in [(0, 1), (0, 2), (1, 2)].into_iter().cycle().take(24) {
        let coupling = matrix.col(first)[second];
        if coupling.abs() > negligible {
            let gap = matrix.col(first)[first] - matrix.col(second)[second];
            let (sin, cos) = (0.5 * (2.0 * coupling / gap).atan()).sin_cos();
            let mut rotation = DMat3::IDENTITY;
            *rotation.col_mut(first) = DVec3::AXES[first] * cos + DVec3::AXES[second] * sin;
            *rotation.col_mut(second) = DVec3::AXES[second] * cos - DVec3::AXES[first] * sin;
            matrix = rotation.transpose() * matrix * rotation;
            frame *= rotation;
        }
    }
    let mut pairs = [0, 1, 2].map(|axis| (frame.col(axis), matrix.col(axis)[axis].max(0.0)));
    pairs.sort_by(|a, b| b.1.total_cmp(&a.1));
    let [longest, middle] = [0, 1].map(|rank| upward(pairs[rank].0));
    ([longest, middle, longest.cross(middle)], pairs.map(|(_, variance)| variance))
}

/// Of an axis's two directions, the one whose last non-zero component is positive.
fn upward(axis: DVec3) -> DVec3 {
    let axis = axis.map(|component| if component.abs() < 1e-12 { 0.0 } else { component });
    let last = axis.to_array().into_iter().rfind(|&component| component != 0.0).unwrap_or(1.0);
    // Adding zero turns -0 into 0, which keeps azimuths off -180.
    axis * last.signum() + 0.0
}

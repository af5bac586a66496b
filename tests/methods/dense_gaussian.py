"""The Gaussian model with its matrices written out, as a reference."""

import numpy as np
from scipy import linalg, signal

from texstudio.numerics.regions import outer_border


def dense_covariance(image, source, first, second):
    """Equation (3) of the paper between two lists of points, by direct correlation."""
    texton = (image - image[source].mean(axis=0)) * source[..., None] / np.sqrt(source.sum())
    down, across = np.moveaxis(first[:, None] - second + np.array(source.shape) - 1, 2, 0)
    planes = np.moveaxis(texton, 2, 0)
    return np.block([[signal.correlate(a, b)[down, across] for b in planes] for a in planes])


def dense_kriging(image, hole, width, delta):
    """The conditional mean, as (pixels, channels), and the conditional covariance."""
    inside, border = np.argwhere(hole), np.argwhere(outer_border(hole, width))
    mean = image[~hole].mean(axis=0)
    among = dense_covariance(image, ~hole, border, border)
    factor = linalg.cho_factor(among + delta**2 * np.eye(len(among)))
    between = dense_covariance(image, ~hole, inside, border)
    weights = linalg.cho_solve(factor, between.T).T
    kriged = weights @ (image[*border.T] - mean).T.ravel()
    covariance = dense_covariance(image, ~hole, inside, inside) - weights @ between.T
    return mean + kriged.reshape(len(mean), -1).T, covariance + delta**2 * np.eye(len(between))

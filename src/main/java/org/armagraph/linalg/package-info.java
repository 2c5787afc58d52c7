/** Sparse and dense kernels, least squares and eigenvalues: the only door to Breeze and netlib. */
@NullMarked
package org.armagraph.linalg;

import org.jspecify.annotations.NullMarked;

/** Sparse and dense kernels, least squares and eigenvalues: the only door to LAPACK. */
@NullMarked
package org.armagraph.linalg;

import org.jspecify.annotations.NullMarked;

/** Sweeps, the paper's experiments and synthetic data. */
@NullMarked
package org.armagraph.experiment;

import org.jspecify.annotations.NullMarked;

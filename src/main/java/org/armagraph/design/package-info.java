/** Desired responses, frequency grids, and the design of FIR and ARMA graph filters. Knows nothing of Spark. */
@NullMarked
package org.armagraph.design;

import org.jspecify.annotations.NullMarked;

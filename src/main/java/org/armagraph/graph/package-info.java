/** Graphs, their builders, shift operators and spectra. Knows nothing of Spark. */
@NullMarked
package org.armagraph.graph;

import org.jspecify.annotations.NullMarked;

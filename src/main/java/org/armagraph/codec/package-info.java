/** Quantisers, predictors and entropy coding: a block goes in and bytes come out. Knows nothing of Spark. */
@NullMarked
package org.armagraph.codec;

import org.jspecify.annotations.NullMarked;

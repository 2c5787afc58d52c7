package org.armagraph.codec;

import org.armagraph.PublicApi;

/** How the joint codec trades speed for size. The bound and the restored values are the same at every level. */
@PublicApi
public enum Effort {
    /** Four neighbours, no seasonal terms and one round of fitting. */
    FAST(4, false, 1, 1),
    DEFAULT(8, true, 3, 8),
    /** Sixteen neighbours and a longer fit. */
    MAX(16, true, 6, 16);

    final int neighbors;
    final boolean seasonal;
    final int refits;
    final int groups;

    Effort(int neighbors, boolean seasonal, int refits, int groups) {
        this.neighbors = neighbors;
        this.seasonal = seasonal;
        this.refits = refits;
        this.groups = groups;
    }
}

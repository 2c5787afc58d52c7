package org.armagraph.codec;

import org.armagraph.PublicApi;

/** How the joint codec trades speed for size. The bound and the restored values are the same at every level. */
@PublicApi
public enum Effort {
    /** Few neighbours and a short fit. */
    FAST,
    DEFAULT,
    /** More neighbours and a longer fit. */
    MAX
}

/** What every package shares: the exceptions, and the mark of the public API. */
@NullMarked
package org.armagraph;

import org.jspecify.annotations.NullMarked;

/**
 * What several jobs share: opening an input, and aligning a table with an archive.
 *
 * <p>May use {@code archive.spark} and {@code table.read}.
 */
@NullMarked
package org.armagraph.job.common;

import org.jspecify.annotations.NullMarked;

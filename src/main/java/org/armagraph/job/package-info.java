/** The public Spark API: one class for each job. */
@NullMarked
package org.armagraph.job;

import org.jspecify.annotations.NullMarked;

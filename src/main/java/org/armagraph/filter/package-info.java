/** Applies graph filters to blocks of snapshots, and fills their gaps. */
@NullMarked
package org.armagraph.filter;

import org.jspecify.annotations.NullMarked;

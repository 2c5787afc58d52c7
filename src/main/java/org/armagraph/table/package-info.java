/**
 * Users' files, catalog tables and DataFrames to blocks, and back. {@link org.armagraph.table.Signals} is the way in
 * and {@link org.armagraph.table.BlockTable} the way out. The parsers need no Spark session.
 */
@NullMarked
package org.armagraph.table;

import org.jspecify.annotations.NullMarked;

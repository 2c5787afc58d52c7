/** The archive: its files, its commit protocol and its Spark data source. docs/format.md specifies the bytes. */
@NullMarked
package org.armagraph.archive;

import org.jspecify.annotations.NullMarked;

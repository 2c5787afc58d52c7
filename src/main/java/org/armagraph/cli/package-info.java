/** The commands: each parses its flags, calls a job and prints. */
@NullMarked
package org.armagraph.cli;

import org.jspecify.annotations.NullMarked;

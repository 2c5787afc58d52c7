/** Turns plain data into HTML pages that need no network, drawn with Apache ECharts. */
@NullMarked
package org.armagraph.report;

import org.jspecify.annotations.NullMarked;

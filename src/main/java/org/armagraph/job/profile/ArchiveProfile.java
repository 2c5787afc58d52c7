package org.armagraph.job.profile;

import java.util.List;
import org.armagraph.job.ArchiveInfo;
import org.jspecify.annotations.Nullable;

/**
 * What a report shows of an archive. Its size depends on neither the length of the series nor that of the network.
 *
 * @param parquetBytes the {@link ParquetSize} of the original, or without one that of the restored readings
 * @param compared whether there was an original
 * @param dated whether times are milliseconds from 1970, as opposed to steps
 * @param details one for each variable that is plotted
 */
public record ArchiveProfile(
        ArchiveInfo info, long parquetBytes, boolean compared, NodeMap nodes, boolean dated, List<Detail> details) {

    /**
     * One variable.
     *
     * @param bits the estimated payload bits for each reading, at each node of the map
     * @param rate the payload bits for each reading, at the start of each span
     * @param comparison null without an original that has the variable
     */
    public record Detail(
            String name,
            double[] bits,
            List<Excerpt> excerpts,
            Trace rate,
            @Nullable Comparison comparison) {}

    /** Values over time, with NaN for a gap. */
    public record Trace(double[] times, double[] values) {}

    /** The start of one node's series. Its role says why it was picked, and the original is empty if there is none. */
    public record Excerpt(String node, String role, Trace restored, Trace original) {}

    /**
     * The errors against an original.
     *
     * @param byNode the root mean square at each node of the map
     * @param bound the bound of all readings, or null if it differs from one to the next
     * @param histogram the counts of error / bound, in equal bins from −1 to 1
     */
    public record Comparison(
            double largest, double[] byNode, @Nullable Double bound, double[] histogram) {}
}

package org.armagraph.cli;

import org.armagraph.job.ArchiveInfo;
import org.armagraph.job.Compact;
import picocli.CommandLine;
import picocli.CommandLine.Option;

@CommandLine.Command(
        name = "compact",
        description = "Merge an archive's small segments without adding error, and delete unused files.",
        footer = {"", "Example:", "  armagraph compact --input s.arma"})
final class CompactCommand extends SparkCommand {
    @Option(names = "--input", required = true, paramLabel = "ARCHIVE", description = "The archive's folder.")
    private String input = "";

    @Option(
            names = "--keep-replaced",
            description = "Leave the replaced files until the next compact, so that running readers can finish.")
    private boolean keepReplaced;

    @Override
    void run() {
        ArchiveInfo.read(hadoop(), input);
        Compact job = Compact.of(input);
        Compact.Result result = (keepReplaced ? job.keepingReplaced() : job).run(spark());
        ArchiveInfo before = result.before();
        ArchiveInfo after = result.after();
        if (after.version() == before.version()) {
            print("%s has nothing to merge or delete.", input);
        } else {
            print(
                    "%s: segments %,d to %,d, bytes %,d to %,d.",
                    input, before.segments(), after.segments(), before.bytes(), after.bytes());
        }
        summarize("before", before);
        summarize("archive", after);
    }
}

package org.armagraph.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.stream.Stream;
import org.armagraph.SharedData;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PaperCodecCommandsTest {
    @TempDir
    Path folder;

    private Cli compress(String set, String flags) {
        String graph = set.equals("molene") ? "nodes" : "edges";
        Object[] files = {
            "compress",
            "--input",
            SharedData.signalsFile(set),
            "--" + graph,
            SharedData.path(set + "/" + graph + ".csv"),
            "--output",
            folder.resolve("a")
        };
        return Cli.run(
                Stream.concat(Stream.of(files), Stream.of(flags.split(" "))).toArray());
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            molene; --codec spectral --directed --orders 2,4; not bounded: largest
            molene; --codec spectral --order 2 --max-error 0.25; at most 0.25
            montevideo-bus; --codec predictive --directed --distances --bits 4 --max-error 0; 502,200 readings
            """)
    void compressesAndVerifies(String set, String flags, String report) {
        assertThat(compress(set, flags).succeeded().out()).contains(report);
        Cli.run("verify", "--input", folder.resolve("a"), "--original", SharedData.signalsFile(set))
                .succeeded();
    }

    @Test
    void whatCannotWorkIsRefusedAndWritesNothing() {
        compress("montevideo-bus", "--codec spectral --directed").failed(2, "acyclic", "--codec predictive");
        compress("molene", "--codec predictive --orders -1,2").failed(2, "--orders");
        compress("molene", "--codec spectral --predictor shared").failed(2, "--predictor");
        compress("molene", "--codec spectral --order 32").failed(2, "at most 31");
        assertThat(folder).isEmptyDirectory();
    }
}

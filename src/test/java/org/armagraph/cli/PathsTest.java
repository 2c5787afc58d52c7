package org.armagraph.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.armagraph.table.Locations;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PathsTest {
    private static final String SIGNALS = "time,a,b\n1,2,3\n2,4,5\n";

    @TempDir
    private Path folder;

    private static Cli compress(Object input, Object output) {
        return Cli.run("compress", "--input", input, "--max-error", 0, "--output", output);
    }

    @Test
    void aColonEndsASchemeOnlyBeforeASlash() {
        for (String name : new String[] {"run-06:00.csv", "2024-03-01T06:00/x.csv", "a/b:c", "06:/x"}) {
            assertThat(Locations.path(name).toUri())
                    .hasScheme(null)
                    .hasPath(name.indexOf(':') < (name + "/").indexOf('/') ? "./" + name : name);
        }
        assertThat(Locations.path("s3a://bucket/06:00").toUri())
                .hasScheme("s3a")
                .hasPath("/06:00");
        assertThat(Locations.path("file:/data").toUri()).hasScheme("file");
    }

    @Test
    void namesMayHoldColonsAlsoInAGlob() throws IOException {
        Path landing = Files.createDirectories(folder.resolve("landing/day 00:00"));
        Files.writeString(landing.resolve("06:00.csv"), SIGNALS);
        Files.writeString(landing.resolve("07:00.csv"), "time,a,b\n3,6,7\n");
        Files.writeString(landing.resolve("08:00.txt"), "time,a,b\n4,8,9\n");
        Path config = Files.writeString(folder.resolve("job:1.conf"), "max-error = 0\n");
        Path archive = folder.resolve("s:1.arma");
        Cli.run("compress", "--config", config, "--input", folder + "/landing/*/*.csv", "--output", archive)
                .succeeded();
        Path back = folder.resolve("back:1.csv");
        Cli.run("decompress", "--input", archive, "--output", back).succeeded();
        assertThat(back).hasContent(SIGNALS + "3,6,7\n");
        compress(landing + "/*.parquet", folder.resolve("x")).failed(2, "matches no file");
        compress(landing.resolve("09:00.csv"), folder.resolve("x")).failed(2, "does not exist");
    }

    @Test
    void thingsOfTheWrongKindAreRefusedByName() throws IOException {
        Path input = Files.writeString(folder.resolve("s.csv"), SIGNALS);
        Path archive = folder.resolve("s.arma");
        compress(input, archive).succeeded();
        compress(folder, folder.resolve("x")).failed(2, "s.arma is an archive", "Name its folder");
        compress(input, "table:x").failed(2, "names a catalog table");
        compress("", folder.resolve("x")).failed(2, "a path is empty");
        compress(input, input.resolve("x.arma")).failed(2, "s.csv is a file");
        Cli.run("decompress", "--input", archive, "--output", input.resolve("x.csv"))
                .failed(2, "s.csv is a file");
    }
}

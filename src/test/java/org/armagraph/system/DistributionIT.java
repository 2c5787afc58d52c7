package org.armagraph.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.jar.JarFile;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Uses what a user gets, outside the checkout: the README's examples, the jar and the tarball. */
class DistributionIT {
    @TempDir
    private Path folder;

    private static List<String> examples(String language) throws Exception {
        return Pattern.compile("```" + language + "\n(.*?)```", Pattern.DOTALL)
                .matcher(Files.readString(Shell.CHECKOUT.resolve("README.md")))
                .results()
                .map(match -> match.group(1))
                .toList();
    }

    @Test
    void theReadmesExamplesRun() throws Exception {
        Shell shell = new Shell(folder, Map.of());
        Files.createSymbolicLink(folder.resolve("scripts"), Shell.CHECKOUT.resolve("scripts"));
        // This test is itself part of "mvn verify".
        String out = shell.run("export ARMAGRAPH_OPTS=-Djava.io.tmpdir=.\n"
                + String.join("", examples("sh")).replaceAll("(?m)^mvn .*$", ""));
        assertThat(out).contains("zstd Parquet", "largest error");
        assertThat(folder.resolve("back.csv")).isNotEmptyFile();

        Files.writeString(
                folder.resolve("Example.java"), """
                import org.apache.spark.sql.*;
                import org.armagraph.job.*;
                import org.armagraph.table.*;
                class Example {
                    public static void main(String[] args) {
                        SparkSession spark = SparkSession.builder().master("local").config("spark.ui.enabled", "false").getOrCreate();
                        Dataset<Row> readings = spark.read().format("armagraph").load("signals.arma");
                """ + String.join("", examples("java")) + "spark.stop(); } }");
        assertThat(shell.run("""
                SPARK_LOCAL_IP=127.0.0.1 "${JAVA_HOME:+$JAVA_HOME/bin/}java" "@$CHECKOUT/conf/jvm.options" \\
                  "-Dlog4j2.configurationFile=$CHECKOUT/conf/log4j2.properties" \\
                  -cp "$CHECKOUT/target/armagraph.jar:$(cat "$CHECKOUT/target/launcher/classpath")" Example.java
                """)).contains("avg(value)");
    }

    @Test
    void theLauncherDoesNotRebuildAndAnErrorIsOneLine() throws Exception {
        Shell shell = new Shell(folder, Map.of());
        Files.writeString(folder.resolve("twice.csv"), "time,node,value\n1,a,1\n1,a,2\n");
        String command = "\"$CHECKOUT/scripts/armagraph\" compress --input twice.csv --max-error 0 --output a.arma";
        shell.start(command).expect(2);
        Shell.Run again = shell.start(command);
        assertThat(again.expect(2)).isEmpty();
        assertThat(again.err().lines()).singleElement().asString().startsWith("armagraph: ");
        assertThat(folder.resolve("a.arma")).doesNotExist();
    }

    @Test
    void theTarballRunsWithOnlyAJvm() throws Exception {
        Files.writeString(folder.resolve("in.csv"), "time,é,b\n1,0.5,2.25\n2,,3.5\n");
        new Shell(folder, Map.of("ARMAGRAPH_CDS", "off", "LC_ALL", "C")).run("""
                mkdir 'a folder' && tar -xzf "$CHECKOUT/target/armagraph-bin.tar.gz" -C 'a folder' --strip-components 1
                'a folder/bin/armagraph' compress --input in.csv --max-error 0 --output in.arma
                'a folder/bin/armagraph' decompress --input in.arma --output out.csv
                """);
        assertThat(folder.resolve("out.csv")).hasSameBinaryContentAs(folder.resolve("in.csv"));
    }

    @Test
    void theJarHoldsNoClassOutsideOurPackage() throws Exception {
        try (JarFile jar = new JarFile("target/armagraph.jar")) {
            assertThat(jar.stream().map(ZipEntry::getName).filter(name -> name.endsWith(".class")))
                    .contains("org/armagraph/shaded/picocli/CommandLine.class")
                    .allMatch(name -> name.startsWith("org/armagraph/"));
        }
    }
}

package org.armagraph.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Properties;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.armagraph.BadInputException;
import org.armagraph.TestSpark;
import org.armagraph.archive.Archives;
import org.armagraph.table.Destination;
import org.armagraph.table.Network;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Reads exports and archives with DuckDB, whose Parquet reader shares no code with Spark's. */
class ExportTest {
    private final SparkSession spark = TestSpark.session();
    private final Dataset<Row> original = Archives.table(Archives.rows(0, 12, 0, 60))
            .selectExpr(
                    "timestamp_ntz'2024-01-01 00:00:00' + make_dt_interval(0, cast(time AS int)) time",
                    "node",
                    "if(time = 7 AND node = 'n1003', null, value) value");
    private Path folder;
    private String archive;
    private Compress compress;
    private Connection duck;

    @BeforeEach
    void start(@TempDir Path temporary) throws SQLException {
        folder = temporary;
        archive = folder.resolve("a").toString();
        Network network = Network.ofNodes(
                spark.range(12).selectExpr("concat('n', 1000 + id) node", "sin(id * id) x", "cos(3 * id) y"));
        compress = Compress.to(archive)
                .network(network)
                .exportTo(folder.resolve("export").toString());
        Properties offline = new Properties();
        offline.put("autoinstall_known_extensions", "false");
        offline.put("autoload_known_extensions", "false");
        duck = DriverManager.getConnection("jdbc:duckdb:", offline);
    }

    @AfterEach
    void stop() throws SQLException {
        duck.close();
    }

    private double ask(String query) throws SQLException {
        try (Statement statement = duck.createStatement();
                ResultSet result =
                        statement.executeQuery(query.replaceAll("<([\\w/]+)>", "'" + folder + "/$1/*.parquet'")
                                .replace("$A", archive))) {
            assertThat(result.next()).isTrue();
            return result.getDouble(1);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"joint", "spectral", "predictive"})
    void duckDbFindsTheRestoredReadingsInTheExport(String codec) throws SQLException {
        compress.codec(codec).maxError(0.1).run(original);
        original.write().parquet(folder.resolve("original").toString());
        Decompress.of(archive)
                .write(spark, Destination.of(folder.resolve("back").toString()));

        String joined = " FROM <export/quantized> q JOIN <export/residuals> r USING (time, node, model)"
                + " JOIN <back> b USING (time, node) JOIN <original> o USING (time, node)";
        assertThat(ask("SELECT count(*) FROM <export/quantized>")).isEqualTo(719);
        assertThat(ask("SELECT count(*)" + joined + " WHERE q.value = b.value AND isfinite(residual)"))
                .isEqualTo(719);
        assertThat(ask("SELECT max(abs(q.value - o.value))" + joined)).isLessThanOrEqualTo(0.1);
        assertThat(ask("SELECT avg(abs(residual)) / avg(abs(o.value))" + joined))
                .isBetween(1e-4, codec.equals("predictive") ? 2 : 0.5);
        assertThat(ask("SELECT count(code) FROM <export/quantized>")).isEqualTo(codec.equals("spectral") ? 0 : 719);
        assertThat(ask("SELECT count(*) FROM <export/coefficients> WHERE isfinite(value)"))
                .isPositive();
        assertThat(ask("SELECT count(DISTINCT time) FROM <export/coefficients>") == 60)
                .as("each snapshot has coefficients of its own")
                .isEqualTo(codec.equals("spectral"));

        assertThat(ask("SELECT count(x) FROM '$A/nodes-*.parquet' WHERE node LIKE 'n10%'"))
                .isEqualTo(12);
        assertThat(ask("SELECT (SELECT sum(octet_length(payload)) FROM '$A/blocks-*.parquet')"
                        + " + (SELECT sum(octet_length(coefficients)) FROM '$A/models-*.parquet')"))
                .isEqualTo((double) ArchiveInfo.read(Archives.hadoop(), archive).payloadBytes());
    }

    @Test
    void withoutABoundTheErrorReachedIsRecorded() throws SQLException {
        ArchiveInfo info =
                compress.codec("spectral").option("order", "3").run(original).archive();
        original.write().parquet(folder.resolve("original").toString());
        String joined = " FROM <export/quantized> q JOIN <original> o USING (time, node)";
        assertThat(info.maxError()).isNull();
        assertThat(info.largestError()).isPositive().isEqualTo(ask("SELECT max(abs(q.value - o.value))" + joined));
        assertThat(info.rnmse())
                .isCloseTo(ask("SELECT sqrt(sum((q.value - o.value) ^ 2) / sum(o.value ^ 2))" + joined), within(1e-12));
        assertThat(Verify.of(archive).against(original).largestError()).isEqualTo(info.largestError());

        Compress append = Compress.to(archive).appending();
        assertThat(append.run(original).committed()).isFalse();
        assertThatThrownBy(() -> append.run(original.na().fill(1.0))).hasMessageContaining("cannot merge");
        assertThat(append.run(original.selectExpr("time + INTERVAL 3 DAYS AS time", "node", "value"))
                        .added())
                .isEqualTo(719);
    }

    @Test
    void anExistingExportIsRefusedAndAFailedRunLeavesNone() {
        Dataset<Row> clashing = original.union(original.selectExpr("time", "node", "value + 1"));
        assertThatThrownBy(() -> compress.maxError(1).run(clashing)).isInstanceOf(BadInputException.class);
        assertThat(Archives.files(folder)).isEmpty();

        compress.maxError(1).run(original);
        assertThatThrownBy(() -> compress.maxError(1).appending().run(original)).hasMessageContaining("already exists");
        assertThat(Archives.files(folder.resolve("export")))
                .isEqualTo(List.of("coefficients", "quantized", "residuals"));
    }
}

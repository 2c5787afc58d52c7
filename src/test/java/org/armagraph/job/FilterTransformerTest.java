package org.armagraph.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.armagraph.BadInputException;
import org.armagraph.TestSpark;
import org.armagraph.design.ArmaFilter;
import org.armagraph.filter.Solver;
import org.armagraph.graph.Graph;
import org.armagraph.graph.Shift;
import org.armagraph.graph.TestGraphs;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FilterTransformerTest {
    private static final Graph GRAPH = TestGraphs.nearest(12);
    private static final ArmaFilter FILTER = ArmaFilter.of(new double[] {1, 3}, new double[] {1});

    private static Dataset<Row> table(List<Vector> vectors) {
        return TestSpark.session()
                .createDataFrame(
                        IntStream.range(0, vectors.size())
                                .mapToObj(id -> RowFactory.create("row " + id, vectors.get(id)))
                                .toList(),
                        StructType.fromDDL("id string").add("x", SQLDataTypes.VectorType()));
    }

    @Test
    void aSavedPipelineFiltersDenseSparseAndNullVectors(@TempDir Path folder) throws IOException {
        Random random = new Random(1);
        Vector[] vectors = new Vector[41];
        Arrays.setAll(
                vectors,
                k -> k == 7
                        ? null
                        : k == 9
                                ? Vectors.sparse(12, new int[] {3}, new double[] {1})
                                : Vectors.dense(random.doubles(12).toArray()));
        Dataset<Row> table = table(Arrays.asList(vectors));
        FilterTransformer stage = new FilterTransformer(GRAPH, FILTER)
                .setInputCol("x")
                .setOutputCol("y")
                .setShift(Shift.Kind.LAPLACIAN)
                .setSolver(Solver.CG)
                .setTolerance(1e-10)
                .setMaxIterations(50);
        String path = folder.resolve("model").toString();
        new Pipeline().setStages(new PipelineStage[] {stage}).fit(table).write().save(path);
        PipelineModel loaded = PipelineModel.load(path);
        assertThat(loaded.stages()[0].uid()).isEqualTo(stage.uid());
        assertThat(loaded.stages()[0].explainParams()).isEqualTo(stage.explainParams());

        List<Row> rows = loaded.transform(table).collectAsList();
        assertThat(rows).hasSize(vectors.length);
        for (int k = 0; k < vectors.length; k++) {
            assertThat(rows.get(k).getString(0)).isEqualTo("row " + k);
            if (vectors[k] == null) {
                assertThat(rows.get(k).isNullAt(2)).isTrue();
                continue;
            }
            double[] y = rows.get(k).<Vector>getAs("y").toArray();
            double[] back = Shift.of(GRAPH, Shift.Kind.LAPLACIAN).matrix().multiply(y);
            Arrays.setAll(back, node -> y[node] + 3 * back[node]);
            assertThat(back).containsExactly(vectors[k].toArray(), within(1e-8));
        }
    }

    @Test
    void refusesAMissingColumnAndAVectorOfAnotherLength() {
        Dataset<Row> table = table(List.of(Vectors.dense(new double[5])));
        FilterTransformer stage = new FilterTransformer(GRAPH, FILTER);
        assertThatThrownBy(() -> stage.transform(table))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("'features'");
        assertThatThrownBy(() -> stage.setInputCol("x").transform(table).collectAsList())
                .hasRootCauseInstanceOf(BadInputException.class)
                .hasMessageContaining("5 entries");
    }
}
